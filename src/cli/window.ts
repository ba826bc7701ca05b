import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { EXIT } from './exit.ts';
import { sandboxRemedy } from './sandbox.ts';
import { serveApp } from './serve.ts';
import { say } from './terminal.ts';

/** The folder of package.json, from which Electron takes the app's name and its dist/main.js. */
const APP_FOLDER = fileURLToPath(new URL('..', import.meta.url));
/** An Electron that fails sooner than this never showed a window. */
const START_MILLISECONDS = 10_000;
const PATIENCE_MILLISECONDS = 2000;
const KEPT_CHARACTERS = 1 << 16;

/** Opens the desktop app or, where it cannot run, serves the same app to a browser. */
export async function openApp(files: readonly string[]): Promise<void> {
  const paths = files.map((file) => resolve(file));
  const obstacle = await runElectron(paths);
  if (!obstacle) return;
  say(`The desktop window cannot open: ${obstacle}. The same app will run in a browser.`);
  // Results are saved beside their pictures.
  const folders = paths.filter((path) => statSync(path).isFile()).map((path) => dirname(path));
  await serveApp([...new Set([...paths, ...folders])]);
}

/** Returns when the window closes, or with the reason why it could not open. */
async function runElectron(paths: readonly string[]): Promise<string | undefined> {
  // Terminals inside other Electron apps set this, and it would turn ours into plain Node.
  const env: NodeJS.ProcessEnv = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  if (process.platform === 'linux' && !env.DISPLAY && !env.WAYLAND_DISPLAY) {
    return 'there is no display for Electron';
  }
  // The installed app's command line runs on the app's own binary, which knows its folder.
  const [binary, ...app] = process.versions.electron
    ? [process.execPath]
    : [await findElectron(), APP_FOLDER];
  if (!binary) return "Electron's binary is not here, and could not be downloaded";

  const started = performance.now();
  const electron = spawn(binary, [...app, ...paths], {
    stdio: ['inherit', 'inherit', 'pipe'],
    env,
  });
  let errorOutput = '';
  electron.stderr.setEncoding('utf8').on('data', (text: string) => {
    process.stderr.write(text);
    errorOutput = (errorOutput + text).slice(-KEPT_CHARACTERS);
  });
  const drained = once(electron.stderr, 'close').catch(() => {});
  process.once('SIGTERM', () => electron.kill());
  const [code] = (await once(electron, 'exit').catch(() => [EXIT.failed])) as [number | null];
  const hasFailed = code !== 0 && !electron.killed;
  const isEarly = performance.now() - started < START_MILLISECONDS;
  // Its helper processes may hold the pipe open for longer.
  await Promise.race([drained, delay(PATIENCE_MILLISECONDS, undefined, { ref: false })]);
  electron.stderr.destroy();
  if (hasFailed && isEarly) {
    for (const line of sandboxRemedy(errorOutput, binary) ?? []) say(line);
    return 'Electron did not start';
  }
  if (code !== 0) process.exitCode = hasFailed ? EXIT.failed : EXIT.interrupted;
  return undefined;
}

/**
 * Loading the `electron` package gives the binary's path, after downloading it if need be. That
 * runs in a process of its own, which keeps the stack traces of a failure from the user.
 */
async function findElectron(): Promise<string | undefined> {
  const notice = setTimeout(() => say('Downloading Electron, once…'), PATIENCE_MILLISECONDS);
  try {
    const lookUp = ['--print', "require('electron')"];
    const { stdout } = await promisify(execFile)(process.execPath, lookUp, { cwd: APP_FOLDER });
    return stdout.trim().split('\n').slice(-1).find(existsSync);
  } catch {
    return undefined;
  } finally {
    clearTimeout(notice);
  }
}
