@echo off
rem The installed app's command line: its own Electron, run as Node.
setlocal
set ELECTRON_RUN_AS_NODE=1
rem Electron takes the console for a file, and writes UTF-8 to it (electron/electron#50268).
rem So the console reads UTF-8 meanwhile. Without "<nul", chcp would swallow piped input.
for /f "tokens=2 delims=:." %%p in ('%SystemRoot%\System32\chcp.com ^<nul 2^>nul') do set "code_page=%%p"
if defined code_page %SystemRoot%\System32\chcp.com 65001 <nul >nul
"%~dp0..\..\Kindred.exe" "%~dp0..\app.asar.unpacked\dist\cli.js" %*
set "exit_code=%errorlevel%"
if defined code_page %SystemRoot%\System32\chcp.com %code_page% <nul >nul
exit /b %exit_code%
