import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { root } from './prepare.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe'];

/** The path of a Chromium for the window's tests: one that is there, or else a new one. */
export async function findOrInstallChromium() {
  const { chromium } = await import('@playwright/test');
  const folders = (process.env.PATH ?? '').split(delimiter);
  const places = [
    process.env.KINDRED_CHROMIUM,
    chromium.executablePath(),
    ...NAMES.flatMap((name) => folders.map((folder) => join(folder, name))),
  ];
  const find = () => places.find((place) => place && existsSync(place));

  if (!find() && process.getuid?.() === 0) {
    attempt('sh', ['-c', 'apt-get update -qq && apt-get install -y -qq chromium']);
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
