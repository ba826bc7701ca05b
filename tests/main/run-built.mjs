// Runs dist/main.js as Electron would, but on the double: opens a file, saves it and quits.
// It needs Electron's own version of Node.
import { createRequire, registerHooks } from 'node:module';
import { Deserializer, Serializer } from 'node:v8';
import { Client } from '../../src/protocol/client.ts';
import { createElectron } from './electron-double.ts';

const [input, output, userData] = process.argv.splice(2);
process.argv = ['kindred', input];
process.versions.electron = '0.0.0';

const electron = createElectron(userData);
const api = (globalThis.electronDouble = electron.api);
const source = `export const { ${Object.keys(api)} } = globalThis.electronDouble;`;
const url = 'file:///electron-double.mjs';
registerHooks({
  resolve: (name, context, next) =>
    name === 'electron' ? { url, format: 'module', shortCircuit: true } : next(name, context),
  load: (address, context, next) =>
    address === url ? { source, format: 'module', shortCircuit: true } : next(address, context),
});

/** Unlike structuredClone, it refuses shared memory, as Electron's IPC does. */
function throughV8(message) {
  const serializer = new Serializer();
  serializer.writeHeader();
  serializer.writeValue(message);
  const deserializer = new Deserializer(serializer.releaseBuffer());
  deserializer.readHeader();
  return deserializer.readValue();
}

async function until(check) {
  while (!(await check())) await new Promise((resolve) => setTimeout(resolve, 10));
}

api.app.exit.mockImplementation((code) => process.exit(code));
api.dialog.showErrorBox.mockImplementation(console.error);
api.dialog.showSaveDialog.mockResolvedValue({ canceled: false, filePath: output });
await import('../../dist/main.js');
electron.becomeReady();
await until(() => electron.windows[0]?.loadURL.mock.lastCall);

const [{ webContents, loadURL }] = electron.windows;
const fromPage = {
  sender: webContents,
  senderFrame: { parent: null, url: loadURL.mock.lastCall[0] },
};
const carry = (to, event) => (channel, data) =>
  setImmediate((copy) => to.emit(channel, event, copy), throughV8(data));
api.ipcRenderer.send.mockImplementation(carry(api.ipcMain, fromPage));
webContents.send.mockImplementation(carry(api.ipcRenderer, {}));
createRequire(import.meta.url)('../../dist/preload.cjs');
const client = new Client(api.contextBridge.exposeInMainWorld.mock.lastCall[1]);

await until(async () => (await client.ask('start', {})).items.length > 0);
const [{ id, revision, recipe }] = (await client.ask('start', {})).items;
const { channels } = await client.ask('describe', { id });
await client.ask('warmUp', {});
await client.ask('thumbnail', { id, revision });
await client.ask('histogram', { id, frame: 0, channel: 0 });
await client.ask('noise', { id, recipe });
const [rect] = await client.ask('tiles', { id, recipe });
const views = [{ channel: 0, range: channels[0].range }];
const layer = { kind: 'after', recipe };
const { pixels } = await client.ask('paint', { id, frame: 0, level: 0, views, layer, rect });
await client.ask('saveAs', { id });
console.log(JSON.stringify({ node: process.versions.node, pixels: [...pixels] }));
api.app.quit();
