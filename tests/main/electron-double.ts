import { EventEmitter } from 'node:events';
import type * as Electron from 'electron';
import { vi, type Mock } from 'vitest';

type Method<Api, Name extends keyof Api> = Extract<Api[Name], (...args: never[]) => unknown>;

/** Some methods of an Electron API, as spies. `tsc` holds their names and types to Electron's. */
type Spies<Api, Names extends keyof Api> = { [Name in Names]: Mock<Method<Api, Name>> };

function spies<Api>() {
  return <Names extends keyof Api>(...names: Names[]): Spies<Api, Names> =>
    Object.fromEntries(names.map((name) => [name, vi.fn()])) as Spies<Api, Names>;
}

/** Emits as Electron does, and says whether a listener prevented the default. */
export function fire(target: EventEmitter, name: string, ...args: unknown[]): boolean {
  let defaultPrevented = false;
  target.emit(name, { preventDefault: () => (defaultPrevented = true) }, ...args);
  return defaultPrevented;
}

/** As much of Electron as src/main uses, with the rules on timing that its documentation gives. */
export function createElectron(userData: string) {
  let isReady = false;
  let resolveReady = () => {};
  const ready = new Promise<void>((resolve) => (resolveReady = resolve));
  const only = (when: 'before' | 'after') => () => {
    if (isReady !== (when === 'after')) throw new Error(`Allowed only ${when} the app is ready.`);
  };

  const app = Object.assign(
    new EventEmitter(),
    spies<Electron.App>()(
      'requestSingleInstanceLock',
      'whenReady',
      'getPath',
      'setAppUserModelId',
      'addRecentDocument',
      'clearRecentDocuments',
      'quit',
      'exit',
    ),
  );
  app.requestSingleInstanceLock.mockReturnValue(true);
  app.whenReady.mockReturnValue(ready);
  app.getPath.mockReturnValue(userData);

  const protocol = spies<Electron.Protocol>()('registerSchemesAsPrivileged', 'handle');
  protocol.registerSchemesAsPrivileged.mockImplementation(only('before'));
  protocol.handle.mockImplementation(only('after'));

  const defaultSession = {
    ...spies<Electron.Session>()(
      'setPermissionRequestHandler',
      'setPermissionCheckHandler',
      'setSpellCheckerLanguages',
    ),
    webRequest: spies<Electron.WebRequest>()('onBeforeRequest'),
  };

  const createWindow = (options: Electron.BrowserWindowConstructorOptions) => {
    only('after')();
    const webContents = Object.assign(
      new EventEmitter(),
      spies<Electron.WebContents>()('send', 'isDestroyed', 'reload', 'setWindowOpenHandler'),
    );
    const window = Object.assign(
      new EventEmitter(),
      { options, webContents },
      spies<Electron.BrowserWindow>()(
        'loadURL',
        'show',
        'focus',
        'restore',
        'close',
        'isMinimized',
        'isDestroyed',
        'setProgressBar',
      ),
    );
    window.close.mockImplementation(() => {
      if (fire(window, 'close')) return;
      window.isDestroyed.mockReturnValue(true);
      webContents.isDestroyed.mockReturnValue(true);
      app.emit('window-all-closed');
    });
    fire(app, 'web-contents-created', webContents);
    return window;
  };
  const windows: ReturnType<typeof createWindow>[] = [];
  app.quit.mockImplementation(() => {
    const open = windows.find((window) => !window.isDestroyed());
    if (open) open.close();
    else if (!fire(app, 'will-quit')) app.exit(0);
  });

  const powerSaveBlocker = spies<Electron.PowerSaveBlocker>()('start', 'stop');
  // The first id is 0, which careless code takes for none.
  powerSaveBlocker.start.mockReturnValue(0);

  const nativeTheme: Pick<Electron.NativeTheme, 'themeSource' | 'shouldUseDarkColors'> = {
    themeSource: 'system',
    shouldUseDarkColors: true,
  };

  return {
    api: {
      app,
      protocol,
      powerSaveBlocker,
      nativeTheme,
      ipcMain: new EventEmitter(),
      session: { defaultSession },
      dialog: spies<Electron.Dialog>()(
        'showOpenDialog',
        'showSaveDialog',
        'showMessageBox',
        'showErrorBox',
      ),
      Menu: spies<typeof Electron.Menu>()('buildFromTemplate', 'setApplicationMenu'),
      BrowserWindow: function (options: Electron.BrowserWindowConstructorOptions) {
        windows.push(createWindow(options));
        return windows.at(-1);
      },
      contextBridge: spies<Electron.ContextBridge>()('exposeInMainWorld'),
      ipcRenderer: Object.assign(new EventEmitter(), spies<Electron.IpcRenderer>()('send')),
      webUtils: spies<Electron.WebUtils>()('getPathForFile'),
    },
    windows,
    becomeReady() {
      isReady = true;
      resolveReady();
    },
  };
}
