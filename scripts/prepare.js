// What the package's scripts share. It runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Standard output belongs to the user's command, so set-up prints to standard error. */
const ASIDE = ['ignore', 2, 2];

const INSTALL_FLAGS = [
  '--no-save --include=dev --loglevel=error',
  // Our own script would call this again, and no package that we use needs its script.
  '--ignore-scripts',
  // An npm that runs us passes its own flags down, as in `npm install --global GIT-URL`.
  '--no-global --no-dry-run --prefix=.',
];

/** Runs a program in the project's folder, and ends this one if it fails. */
export function runOrExit(program, args, options = {}) {
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: 'inherit', ...options });
  if (error) console.error(`${program} could not be run: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** Installs and builds, each only if what it starts from has changed. */
export function prepare() {
  const lock = readFileSync(join(root, 'package-lock.json'), 'utf8');
  unlessCurrent('node_modules/.installed', lock, () => {
    console.error('Installing packages…');
    // npm is a batch file on Windows, and only a shell starts those.
    runOrExit(`npm install ${INSTALL_FLAGS.join(' ')}`, [], { shell: true, stdio: ASIDE });
  });
  unlessCurrent('dist/.built', lock + ['src', 'scripts', 'assets'].map(listing).join(), () => {
    console.error('Building…');
    runOrExit(process.execPath, ['scripts/build.js'], { stdio: ASIDE });
  });
}

function unlessCurrent(stampName, inputs, step) {
  const stamp = join(root, stampName);
  const digest = createHash('sha256').update(inputs).digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  step();
  writeFileSync(stamp, digest);
}

function listing(folder) {
  if (!existsSync(join(root, folder))) return [];
  return readdirSync(join(root, folder), { recursive: true })
    .filter((name) => !name.includes('generated'))
    .map((name) => [name, statSync(join(root, folder, name))])
    .filter(([, stats]) => stats.isFile())
    .map(([name, stats]) => `${name} ${stats.mtimeMs}`);
}
