@echo off
rem The installed app's command line: its own Electron, run as Node.
setlocal
set ELECTRON_RUN_AS_NODE=1
"%~dp0..\..\Kindred.exe" "%~dp0..\app.asar.unpacked\dist\cli.js" %*
exit /b %errorlevel%
