import { ipcMain, type BrowserWindow, type IpcMainEvent } from 'electron';
import { z } from 'zod';
import type { Workbench } from '../engine/workbench/index.ts';
import { IPC } from '../protocol/index.ts';
import { PAGE_ADDRESS } from './security.ts';

const droppedPaths = z.array(z.string().min(1));

/** Carries the protocol over IPC, for the top frame of our own page and no other sender. */
export function connectWindow(window: BrowserWindow, workbench: Workbench): void {
  const { webContents } = window;
  const gateway = workbench.connect((message) => {
    if (!webContents.isDestroyed()) webContents.send(IPC.message, message);
  });
  const isOurPage = ({ sender, senderFrame }: IpcMainEvent): boolean =>
    sender === webContents && senderFrame?.parent === null && senderFrame.url === PAGE_ADDRESS;

  ipcMain.on(IPC.message, (event, message) => {
    if (isOurPage(event)) gateway.receive(message);
  });
  ipcMain.on(IPC.dropped, (event, paths) => {
    if (isOurPage(event)) void workbench.open(droppedPaths.safeParse(paths).data ?? []);
  });

  // The queue and its saving live in this process, so a new page carries on where the old one was.
  webContents.on('render-process-gone', (_event, { reason }) => {
    gateway.close();
    if (reason === 'crashed' || reason === 'oom') webContents.reload();
  });
}
