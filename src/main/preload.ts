import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { IPC, type DesktopBridge, type ToWindow } from '../protocol/messages.ts';

const bridge: DesktopBridge = {
  send: (message) => ipcRenderer.send(IPC.message, message),
  listen(receive) {
    // The event is kept from the page, since it leads to ipcRenderer itself.
    ipcRenderer.on(IPC.message, (_event, message: ToWindow) => receive(message));
  },
  openDropped(files) {
    const paths = files.map((file) => webUtils.getPathForFile(file));
    ipcRenderer.send(IPC.dropped, paths.filter(Boolean));
  },
};

contextBridge.exposeInMainWorld('desktop', bridge);
