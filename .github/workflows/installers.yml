# Builds each system's installers, installs them, and tests the installed app and its command line.
name: Installers

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  installers:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      - run: npm run package
        env:
          # The ad hoc signature uses no secret, and the app cannot start without it.
          CSC_FOR_PULL_REQUEST: true
      - uses: actions/upload-artifact@v4
        with:
          name: Kindred-${{ runner.os }}
          path: release/Kindred-*
          if-no-files-found: error

      - name: Install the deb, and unpack the AppImage
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y xvfb ./release/*.deb
          sudo chown "$USER" /opt/Kindred/kindred-desktop
          ./release/*.AppImage --appimage-extract >/dev/null
          echo "KINDRED_APP=/opt/Kindred/kindred-desktop" >>"$GITHUB_ENV"
      - name: Install from the dmg
        if: runner.os == 'macOS'
        run: |
          hdiutil attach release/*.dmg -mountpoint "$RUNNER_TEMP/dmg"
          ditto "$RUNNER_TEMP/dmg/Kindred.app" /Applications/Kindred.app
          echo /Applications/Kindred.app/Contents/Resources/bin >>"$GITHUB_PATH"
          echo "KINDRED_APP=/Applications/Kindred.app/Contents/MacOS/Kindred" >>"$GITHUB_ENV"
      - name: Run the installer
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          Start-Process -Wait (Get-Item release/Kindred-Setup-*.exe).FullName /S
          "$env:LOCALAPPDATA\Microsoft\WindowsApps" >> $env:GITHUB_PATH
          "KINDRED_APP=$env:LOCALAPPDATA\Programs\kindred\Kindred.exe" >> $env:GITHUB_ENV

      - name: Test the command line
        shell: pwsh
        run: kindred denoise assets/sample-card.jpg -o clean.png --sigma 10
      - name: Test the window
        run: ${{ runner.os == 'Linux' && 'xvfb-run' || '' }} npx playwright test electron
      - name: Test the AppImage
        if: runner.os == 'Linux'
        run: |
          sudo chown root squashfs-root/chrome-sandbox && sudo chmod 4755 squashfs-root/chrome-sandbox
          squashfs-root/resources/bin/kindred denoise assets/sample-card.jpg -o clean.tif --sigma 10
          KINDRED_APP="$PWD/squashfs-root/kindred-desktop" xvfb-run npx playwright test electron
