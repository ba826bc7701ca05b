import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { app, dialog, nativeTheme, type BrowserWindow } from 'electron';
import { z } from 'zod';
import { desktopName } from '../../package.json';
import { Workbench } from '../workbench/index.ts';
import { messageOf } from '../protocol/index.ts';
import { askBeforeClosing, showJob } from './activity.ts';
import { nativeDialogs } from './dialogs.ts';
import { connectWindow } from './ipc.ts';
import { setMenu } from './menu.ts';
import { lockDown, PAGE_ADDRESS, registerScheme } from './security.ts';
import { createWindow } from './window.ts';

export interface LaunchOptions {
  readonly bundleFolder: string;
  readonly argv: readonly string[];
}

interface Desktop {
  readonly window: BrowserWindow;
  readonly workbench: Workbench;
}

const fromSecondInstance = z.object({ paths: z.array(z.string()) });

/** Does at once all that Electron wants done before it is ready, and the rest when it is. */
export function launch({ bundleFolder, argv }: LaunchOptions): void {
  const paths = pathsIn(argv);
  // Chromium reorders and adds to a second instance's arguments, so its paths travel as data.
  if (!app.requestSingleInstanceLock({ paths })) return app.quit();
  registerScheme();
  // The installer's shortcuts carry this id, by which the task bar knows the window for theirs.
  if (process.platform === 'win32') app.setAppUserModelId(desktopName.replace('.desktop', ''));

  const started = app.whenReady().then(() => start(bundleFolder));
  started.catch((error: unknown) => {
    dialog.showErrorBox('Kindred could not start', messageOf(error));
    app.exit(1);
  });
  const whenStarted = (act: (desktop: Desktop) => Promise<void>): void => {
    started.then(act, () => {}).catch(console.error);
  };

  whenStarted(({ workbench }) => workbench.open(paths));
  app.on('open-file', (event, path) => {
    event.preventDefault();
    whenStarted((desktop) => openInFront(desktop, [path]));
  });
  app.on('second-instance', (_event, _argv, _folder, data) => {
    const { paths = [] } = fromSecondInstance.safeParse(data).data ?? {};
    whenStarted((desktop) => openInFront(desktop, paths));
  });
  app.on('window-all-closed', () => app.quit());
  app.on('will-quit', (event) => {
    event.preventDefault();
    whenStarted(({ workbench }) => workbench.close().finally(() => app.exit(0)));
  });
}

async function start(bundleFolder: string): Promise<Desktop> {
  lockDown(bundleFolder);
  const window = createWindow(bundleFolder);
  const workbench = await Workbench.start({
    bundleFolder,
    files: nativeDialogs(window),
    preferencesFile: join(app.getPath('userData'), 'settings.json'),
  });
  const showChoices = (): void => {
    nativeTheme.themeSource = workbench.shared.theme;
    setMenu(workbench);
  };
  showChoices();
  workbench.watch(({ job, theme, recent, items, saveChoices }) => {
    if (job !== undefined) showJob(window, job);
    if (theme ?? recent ?? items ?? saveChoices) showChoices();
    if (recent && process.platform !== 'linux') tellSystemOf(recent);
  });
  askBeforeClosing(window, () => workbench.shared.job !== null);
  // Windows emits no `will-quit` when the user logs out.
  window.on('session-end', () => void workbench.close());
  connectWindow(window, workbench);
  await window.loadURL(PAGE_ADDRESS);
  window.show();
  return { window, workbench };
}

/** For the Dock's menu and the task bar's, which Linux lacks. */
function tellSystemOf(recent: readonly string[]): void {
  if (recent.length > 0) app.addRecentDocument(recent[0]);
  else app.clearRecentDocuments();
}

function openInFront({ window, workbench }: Desktop, paths: readonly string[]): Promise<void> {
  if (window.isMinimized()) window.restore();
  window.focus();
  return workbench.open(paths);
}

/** Run from source, the first plain argument is the app itself. Linux desktops may pass URLs. */
function pathsIn(argv: readonly string[]): string[] {
  const plain = argv.slice(1).filter((argument) => !argument.startsWith('-'));
  return plain
    .slice(process.defaultApp ? 1 : 0)
    .map((path) => (path.startsWith('file:///') ? fileURLToPath(path) : resolve(path)));
}
