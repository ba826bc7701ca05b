import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { root } from './prepare.js';

/** First, since it starts a page in far less time than a whole browser does. */
const SHELL = 'chromium-headless-shell';
const NAMES = [SHELL, 'chromium', 'chromium-browser', 'google-chrome', 'chrome.exe'];

export function chromiumOnPath() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const places = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  return places.find((place) => existsSync(place));
}

/** The path of a Chromium for the window's tests: one that is there, or else a new one. */
export async function findOrInstallChromium() {
  const { chromium } = await import('@playwright/test');
  const places = () => [process.env.KINDRED_CHROMIUM, chromiumOnPath(), chromium.executablePath()];
  const find = () => places().find((place) => place && existsSync(place));

  if (!find() && process.getuid?.() === 0) {
    const install = `apt-get install -y -qq --no-install-recommends ${SHELL}`;
    attempt('sh', ['-c', `apt-get update -qq && ${install}`]);
  }
  if (!find()) {
    attempt(process.execPath, ['node_modules/@playwright/test/cli.js', 'install', 'chromium']);
  }
  if (find()) return find();
  console.error('No Chromium could be found or installed. Name one in KINDRED_CHROMIUM.');
  process.exit(1);
}

function attempt(program, args) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  spawnSync(program, args, { cwd: root, stdio: 'inherit', env });
}
