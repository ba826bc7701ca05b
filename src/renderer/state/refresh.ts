import { client } from './connection.ts';
import { useWorkbench } from './workbench.ts';

const INTERVAL_MILLISECONDS = 2000;

let isRefreshing = false;

/** Has the workbench look for changes on the disk, for as long as the window can be seen. */
export function keepRefreshed(): void {
  setInterval(refresh, INTERVAL_MILLISECONDS);
  addEventListener('focus', refresh);
  useWorkbench.subscribe((now, before) => now.current !== before.current && refresh());
}

export function refresh(): void {
  if (isRefreshing || document.hidden || useWorkbench.getState().current === null) return;
  isRefreshing = true;
  // A disk that fails says so when a file is shown or saved.
  void client
    .ask('refresh', {})
    .catch(() => {})
    .finally(() => (isRefreshing = false));
}
