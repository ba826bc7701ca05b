import { dialog, powerSaveBlocker, type BrowserWindow } from 'electron';
import type { Job } from '../protocol/index.ts';

const NO_PROGRESS = -1;

let sleepBlocker: number | undefined;

/** Shows progress in the task bar, and keeps the computer awake for as long as there is any. */
export function showJob(window: BrowserWindow, job: Job | null): void {
  if (job && !job.isPaused) sleepBlocker ??= powerSaveBlocker.start('prevent-app-suspension');
  else if (sleepBlocker !== undefined) {
    powerSaveBlocker.stop(sleepBlocker);
    sleepBlocker = undefined;
  }
  if (window.isDestroyed()) return;
  if (job) window.setProgressBar(job.fraction, { mode: job.isPaused ? 'paused' : 'normal' });
  else window.setProgressBar(NO_PROGRESS);
}

/** Quitting closes the window first, so this one question serves for both. */
export function askBeforeClosing(window: BrowserWindow, isBusy: () => boolean): void {
  let state: 'unasked' | 'asking' | 'agreed' = 'unasked';
  const ask = async (): Promise<void> => {
    state = 'asking';
    const { response } = await dialog.showMessageBox(window, {
      type: 'warning',
      message: 'Kindred is still saving. Quit anyway?',
      detail: 'Finished files are kept. The others will not be written.',
      buttons: ['Keep Working', 'Quit'],
      defaultId: 0,
      cancelId: 0,
      noLink: true,
    });
    state = response === 1 ? 'agreed' : 'unasked';
    if (state === 'agreed') window.close();
  };
  window.on('close', (event) => {
    if (state === 'agreed' || !isBusy()) return;
    event.preventDefault();
    if (state === 'unasked') void ask();
  });
  // Windows then asks for itself whether to shut down.
  window.on('query-session-end', (event) => isBusy() && event.preventDefault());
}
