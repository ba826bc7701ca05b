import {
  ipcMain,
  type BrowserWindow,
  type IpcMainEvent,
  type RenderProcessGoneDetails,
} from 'electron';
import { z } from 'zod';
import type { Workbench } from '../workbench/index.ts';
import { IPC, type ToWindow } from '../protocol/index.ts';
import { PAGE_ADDRESS } from './security.ts';

const droppedPaths = z.array(z.string().min(1));

/** After these, a new page is not wanted, or would fare no better. */
const FINAL: RenderProcessGoneDetails['reason'][] = [
  'clean-exit',
  'launch-failed',
  'integrity-failure',
];

/** Carries the protocol over IPC, for the top frame of our own page and no other sender. */
export function connectWindow(window: BrowserWindow, workbench: Workbench): void {
  const { webContents } = window;
  const send = (message: ToWindow): void => {
    if (!webContents.isDestroyed()) webContents.send(IPC.message, message);
  };
  let gateway = workbench.connect(send);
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
    gateway = workbench.connect(send);
    if (!FINAL.includes(reason)) webContents.reload();
  });
}
