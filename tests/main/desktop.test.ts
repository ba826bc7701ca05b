import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { Client, DEFAULT_SETTINGS, IPC } from '../../src/protocol/index.ts';
import { writePhoto } from '../app/support/pictures.ts';
import { createElectron, fire } from './electron-double.ts';

const bundleFolder = fileURLToPath(new URL('../../dist', import.meta.url));
const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });

// Each test loads the app's modules anew, and each time they listen for the process's exit.
process.setMaxListeners(0);

let folder, electron, api, window, photo;

beforeEach(async () => {
  folder = await mkdtemp(join(tmpdir(), 'kindred-test-'));
  photo = join(folder, 'R&D.tif');
  await writePhoto(photo);
  electron = createElectron(join(folder, 'settings'));
  api = electron.api;
  window = undefined;
  vi.resetModules();
  vi.doMock('electron', () => api);
});

afterEach(async () => {
  if (window) {
    api.dialog.showMessageBox.mockResolvedValue({ response: 1 });
    if (!window.isDestroyed()) api.app.quit();
    await until(() => expect(api.app.exit).toHaveBeenCalledWith(0));
  }
  await rm(folder, { recursive: true });
});

/** Runs the main process, and the real preload script between it and a page. */
async function start({ args = [], beforeReady = () => {} } = {}) {
  const { launch } = await import('../../src/main/launch.ts');
  launch({ bundleFolder, argv: ['kindred', ...args] });
  beforeReady();
  electron.becomeReady();
  await until(() => expect(electron.windows[0].loadURL).toHaveBeenCalled());
  [window] = electron.windows;

  const senderFrame = { parent: null, url: window.loadURL.mock.calls[0][0] };
  const fromPage = { sender: window.webContents, senderFrame };
  const carry = (to, event) => (channel, data) =>
    setImmediate(() => to.emit(channel, event, structuredClone(data)));
  api.ipcRenderer.send.mockImplementation(carry(api.ipcMain, fromPage));
  window.webContents.send.mockImplementation(carry(api.ipcRenderer, {}));
  await import('../../src/main/preload.ts');
  const [[, bridge]] = api.contextBridge.exposeInMainWorld.mock.calls;

  const client = new Client(bridge);
  const heard = { command: vi.fn(), notice: vi.fn() };
  client.listen(heard);
  const state = () => client.ask('start', {});
  const expectQueue = (...names) =>
    until(async () => expect((await state()).items.map(({ name }) => name)).toEqual(names));
  return { client, bridge, heard, fromPage, state, expectQueue };
}

function menuItem(label) {
  const within = (items) => items.flatMap((item) => [item, ...within(item.submenu ?? [])]);
  return within(api.Menu.buildFromTemplate.mock.lastCall[0]).find((item) => item.label === label);
}

describe('opening', () => {
  it('takes files from the command line, and from the Finder before it is ready', async () => {
    const other = join(folder, 'other.tif');
    await writePhoto(other);
    const { state } = await start({
      args: ['--some-switch', photo],
      beforeReady: () => expect(fire(api.app, 'open-file', other)).toBe(true),
    });
    await until(async () => {
      expect((await state()).items.map(({ name }) => name).sort()).toEqual([
        'R&D.tif',
        'other.tif',
      ]);
    });
  });

  it('hands its files to a running instance, and quits', async () => {
    api.app.requestSingleInstanceLock.mockReturnValue(false);
    const { launch } = await import('../../src/main/launch.ts');
    launch({ bundleFolder, argv: ['kindred', 'a.tif', pathToFileURL(photo).href] });
    const paths = [join(process.cwd(), 'a.tif'), photo];
    expect(api.app.requestSingleInstanceLock).toHaveBeenCalledWith({ paths });
    expect(api.app.quit).toHaveBeenCalled();
    expect(api.app.whenReady).not.toHaveBeenCalled();
  });

  it('comes to the front with the files of a second instance', async () => {
    const { expectQueue } = await start();
    window.isMinimized.mockReturnValue(true);
    fire(api.app, 'second-instance', [], '/', { paths: [photo] });
    await expectQueue('R&D.tif');
    expect(window.restore).toHaveBeenCalled();
    expect(window.focus).toHaveBeenCalled();
  });

  it('takes dropped files, but not those that a page made up', async () => {
    const { bridge, expectQueue } = await start();
    api.webUtils.getPathForFile.mockImplementation(({ name }) => (name === 'real' ? photo : ''));
    bridge.openDropped([new File([], '/made/up.tif'), new File([], 'real')]);
    await expectQueue('R&D.tif');
  });

  it('opens and saves through native dialogs', async () => {
    const { client, state } = await start();
    api.dialog.showOpenDialog.mockResolvedValue({ canceled: false, filePaths: [photo] });
    await client.ask('open', { kind: 'files' });
    expect(api.dialog.showOpenDialog.mock.lastCall[1].filters[0].extensions).toContain('tif');
    const { current: id } = await state();
    api.dialog.showOpenDialog.mockResolvedValue({ canceled: true, filePaths: [] });
    await client.ask('open', { kind: 'folder' });
    expect(api.dialog.showOpenDialog.mock.lastCall[1].defaultPath).toBe(folder);

    api.dialog.showSaveDialog.mockResolvedValue({ canceled: true, filePath: '' });
    await client.ask('saveAs', { id });
    expect(api.dialog.showSaveDialog).toHaveBeenCalledWith(
      window,
      expect.objectContaining({
        defaultPath: join(folder, 'R&D-denoised.tif'),
        properties: expect.arrayContaining(['showOverwriteConfirmation']),
      }),
    );
    api.dialog.showSaveDialog.mockResolvedValue({ canceled: false, filePath: join(folder, 'out') });
    await client.ask('saveAs', { id });
    expect((await readdir(folder)).sort()).toEqual(['R&D.tif', 'out.tif', 'settings']);
  });
});

it('saves the tiles that the preview cleaned, without cleaning them again', async () => {
  const { client, state, expectQueue } = await start({ args: [photo] });
  await expectQueue('R&D.tif');
  const [{ id, recipe }] = (await state()).items;
  const { Pool } = await import('../../src/engine/workers/pool.ts');
  const tasks = vi.spyOn(Pool.prototype, 'reserve');
  const view = { id, frame: 0, level: 1, views: [{ channel: 0, range: [0, 65535] }] };
  for (const rect of await client.ask('tiles', { id, recipe })) {
    await client.ask('paint', { ...view, rect, layer: { kind: 'after', recipe } });
  }
  expect(tasks).toHaveBeenCalled();
  tasks.mockClear();
  await client.ask('saveBack', { id });
  expect((await state()).items[0].status.state).toBe('saved');
  expect(tasks).not.toHaveBeenCalled();
});

describe('the menu', () => {
  it('holds commands until the page is ready for them', async () => {
    const { heard, state } = await start();
    expect(menuItem('Save As…')).toMatchObject({ accelerator: 'CmdOrCtrl+S', enabled: false });
    menuItem('Open…').click();
    expect(window.webContents.send).not.toHaveBeenCalled();
    await state();
    expect(heard.command).toHaveBeenCalledExactlyOnceWith('open');
  });

  it('follows the recent files and the theme', async () => {
    const { client, state, expectQueue } = await start({ args: [photo] });
    await expectQueue('R&D.tif');
    expect(menuItem('Save As…').enabled).toBe(true);
    await client.ask('remove', { ids: [(await state()).current] });
    menuItem(photo.replace('&', '&&')).click();
    await expectQueue('R&D.tif');

    menuItem('Dark').click();
    expect(api.nativeTheme.themeSource).toBe('dark');
    expect(menuItem('Dark').checked).toBe(true);
  });
});

describe('a job', () => {
  async function startSlowJob() {
    const { client, state, expectQueue } = await start({ args: [photo] });
    await expectQueue('R&D.tif');
    const recipe = { settings: { ...DEFAULT_SETTINGS, method: 'kwfm' } };
    await client.ask('adjust', { ids: [(await state()).current], recipe });
    void client.ask('saveAll', { overwrite: false });
    await until(() => expect(window.setProgressBar.mock.lastCall[0]).toBeGreaterThan(0));
    return client;
  }

  it('shows in the task bar, and keeps the computer awake unless paused', async () => {
    const client = await startSlowJob();
    const { start, stop } = api.powerSaveBlocker;
    expect(start).toHaveBeenCalledExactlyOnceWith('prevent-app-suspension');
    const { Batch } = await import('../../src/engine/batch/batch.ts');
    const [pause, resume] = ['pause', 'resume'].map((name) => vi.spyOn(Batch.prototype, name));
    await client.ask('setPaused', { isPaused: true });
    expect(pause).toHaveBeenCalledOnce();
    expect(window.setProgressBar.mock.lastCall[1]).toEqual({ mode: 'paused' });
    expect(stop).toHaveBeenCalledExactlyOnceWith(0);
    await client.ask('setPaused', { isPaused: false });
    expect(resume).toHaveBeenCalledOnce();
    await client.ask('cancel', {});
    expect(window.setProgressBar).toHaveBeenLastCalledWith(-1);
    expect([start.mock.calls.length, stop.mock.calls.length]).toEqual([2, 2]);
  });

  it('cannot keep the app from quitting by never stopping', async () => {
    const { client, expectQueue } = await start({ args: [photo] });
    await expectQueue('R&D.tif');
    const { Batch } = await import('../../src/engine/batch/batch.ts');
    const stuck = vi.spyOn(Batch.prototype, 'add').mockReturnValue(new Promise(() => {}));
    void client.ask('saveAll', { overwrite: false });
    await until(() => expect(stuck).toHaveBeenCalled());
    api.dialog.showMessageBox.mockResolvedValue({ response: 1 });
    api.app.quit();
    await until(() => expect(api.app.exit).toHaveBeenCalledWith(0));
  });

  it('makes quitting ask first, and leaves no partial file', async () => {
    await startSlowJob();
    expect(fire(window, 'query-session-end')).toBe(true);
    api.dialog.showMessageBox.mockResolvedValue({ response: 0 });
    api.app.quit();
    api.app.quit();
    await new Promise(setImmediate);
    expect(api.dialog.showMessageBox).toHaveBeenCalledOnce();
    expect(window.isDestroyed()).toBeFalsy();

    api.dialog.showMessageBox.mockResolvedValue({ response: 1 });
    api.app.quit();
    await until(() => expect(api.app.exit).toHaveBeenCalledWith(0));
    expect((await readdir(folder)).sort()).toEqual(['R&D.tif', 'settings']);
  });
});

describe('security', () => {
  it('isolates the page, and remembers its window', async () => {
    const { bridge } = await start();
    expect(window.options).toMatchObject({
      name: 'main',
      windowStatePersistence: true,
      webPreferences: { contextIsolation: true, sandbox: true, nodeIntegration: false },
    });
    expect(Object.keys(bridge)).toEqual(['send', 'listen', 'openDropped']);
    expect(fire(window.webContents, 'will-frame-navigate')).toBe(true);
    expect(window.webContents.setWindowOpenHandler.mock.lastCall[0]()).toEqual({ action: 'deny' });
  });

  it('serves the page’s own files under a strict policy, and allows nothing else', async () => {
    await start();
    const [, serve] = api.protocol.handle.mock.lastCall;
    const page = await serve({ url: 'kindred://app/' });
    expect(await page.text()).toContain('<title>Kindred</title>');
    expect(page.headers.get('Content-Security-Policy')).toMatch(
      /default-src 'none'.*connect-src 'none'/,
    );
    for (const url of ['kindred://app/../main.js', 'kindred://other/', 'kindred://app/main.js']) {
      expect((await serve({ url })).status).toBe(404);
    }

    const { webRequest, ...session } = api.session.defaultSession;
    const respond = vi.fn();
    for (const url of ['kindred://app/app.js', 'https://example.invalid/', `file://${photo}`]) {
      webRequest.onBeforeRequest.mock.lastCall[0]({ url }, respond);
    }
    session.setPermissionRequestHandler.mock.lastCall[0](window.webContents, 'media', respond);
    const verdicts = [{ cancel: false }, { cancel: true }, { cancel: true }, false];
    expect(respond.mock.calls.flat()).toEqual(verdicts);
    expect(session.setPermissionCheckHandler.mock.lastCall[0]()).toBe(false);
  });

  it('ignores every sender but the top frame of its own page', async () => {
    const { fromPage, state } = await start();
    const { Workbench } = await import('../../src/workbench/index.ts');
    const open = vi.spyOn(Workbench.prototype, 'open');
    const { senderFrame } = fromPage;
    const setTheme = { kind: 'ask', serial: 99, name: 'setTheme', input: { theme: 'light' } };
    for (const stranger of [
      { sender: {} },
      { senderFrame: null },
      { senderFrame: { ...senderFrame, parent: senderFrame } },
      { senderFrame: { ...senderFrame, url: 'https://example.invalid/' } },
    ]) {
      api.ipcMain.emit(IPC.message, { ...fromPage, ...stranger }, setTheme);
      api.ipcMain.emit(IPC.dropped, { ...fromPage, ...stranger }, [photo]);
    }
    expect(await state()).toMatchObject({ theme: 'system' });
    expect(open).not.toHaveBeenCalledWith([photo]);
  });

  it('checks payloads, and takes no path from the page', async () => {
    const { client, bridge, state } = await start();
    bridge.send(null);
    await expect(client.ask('constructor', {})).rejects.toThrow('no request');
    await expect(client.ask('setTheme', { theme: 'pink' })).rejects.toThrow('not valid');
    await expect(client.ask('open', { kind: 'files', path: photo })).rejects.toThrow('not valid');
    await expect(client.ask('openRecent', { path: photo })).rejects.toThrow('not a recent file');
    expect((await client.ask('browse', { folder })).entries).toEqual([]);
    await client.ask('chosen', { paths: [photo] });
    expect((await state()).items).toEqual([]);
  });

  it('reloads a page that was killed, and holds commands for the new one', async () => {
    const { heard, state } = await start();
    await state();
    window.webContents.send.mockClear();
    fire(window.webContents, 'render-process-gone', { reason: 'killed' });
    expect(window.webContents.reload).toHaveBeenCalledOnce();
    menuItem('Open…').click();
    expect(window.webContents.send).not.toHaveBeenCalled();
    await state();
    expect(heard.command).toHaveBeenCalledExactlyOnceWith('open');
  });
});
