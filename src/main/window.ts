import { join } from 'node:path';
import { BrowserWindow, nativeTheme } from 'electron';

/** It stays hidden until its page has loaded. */
export function createWindow(bundleFolder: string): BrowserWindow {
  return new BrowserWindow({
    // Under this name Electron remembers the window's size and place, and keeps it on a screen.
    name: 'main',
    windowStatePersistence: true,
    title: 'Kindred',
    icon: join(bundleFolder, 'icon.png'),
    width: 1360,
    height: 880,
    minWidth: 860,
    minHeight: 560,
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#1e1e1e' : '#f8f8f8',
    show: false,
    webPreferences: {
      preload: join(bundleFolder, 'preload.cjs'),
      contextIsolation: true,
      // Not app.enableSandbox(), which undoes the --no-sandbox that some systems need to start.
      sandbox: true,
      nodeIntegration: false,
      // It would download dictionaries.
      spellcheck: false,
    },
  });
}
