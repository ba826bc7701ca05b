import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
// A check of what electron-builder packs for Linux, not a launch: Node stands in for Electron.
import { chmodSync, existsSync, symlinkSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { extractFile, statFile } from '@electron/asar';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { beforeAll, expect, it } from 'vitest';
import { start } from '../cli/support.ts';
import { put, scratch, writeNoisy } from '../engine/support.ts';
import { folderForSuite, itWorksAsKindred, readText, ROOT, run } from './support.ts';

/** The mark that Electron's fuses follow, their version and count, and their default states. */
const FUSE_WIRE = 'dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX\x01\x09101100011';

/** As Node, it shows the two signs by which Kindred knows Electron. Otherwise it only reports. */
const PLACEHOLDER = `#!/bin/sh
# ${FUSE_WIRE}
[ -n "$ELECTRON_RUN_AS_NODE" ] || exec echo window "$@"
SELF=$(readlink -f "$0") exec '${process.execPath}' --require "$(dirname "$0")/signs.cjs" "$@"
`;
const SIGNS = `process.versions.electron = '0.0.0'; process.execPath = process.env.SELF;`;

const folder = folderForSuite();
const app = join(folder, 'linux-unpacked');
const resources = join(app, 'resources');
const unpacked = join(resources, 'app.asar.unpacked');
const command = join(folder, 'kindred');

beforeAll(async () => {
  chmodSync(put(join(folder, 'placeholder/electron'), PLACEHOLDER), 0o755);
  put(join(folder, 'placeholder/signs.cjs'), SIGNS);
  const places = [`-c.electronDist=${folder}/placeholder`, `-c.directories.output=${folder}`];
  await run(ROOT, process.execPath, 'scripts/package.js', '--linux', '--dir', '--x64', ...places);
  symlinkSync(join(resources, 'bin/kindred'), command);
});

itWorksAsKindred({ command, dist: join(unpacked, 'dist') });

it('opens the window from the command line', async () => {
  const cwd = scratch();
  const photo = put(join(cwd, 'photo.tif'));
  const { stdout } = await start(command, ['photo.tif'], { cwd, env: { DISPLAY: ':0' } }).ended;
  expect(stdout).toBe(`window ${photo}\n`);
});

it('writes a Slurm script that runs without the command around it', async () => {
  const cwd = scratch();
  await writeNoisy(join(cwd, 'in.tif'));
  await run(
    cwd,
    command,
    'slurm',
    'in.tif',
    '--tasks=1',
    '--strength=0',
    '--dry-run',
    '--script=job',
  );
  await start('sh', ['job'], { cwd, env: { SLURM_ARRAY_TASK_ID: '1' } }).ended;
  expect(existsSync(join(cwd, 'in-denoised.tif'))).toBe(true);
});

it('keeps the main script in the archive, and has every package that it imports', () => {
  const archive = join(resources, 'app.asar');
  const { main } = JSON.parse(readText(unpacked, 'package.json'));
  expect(statFile(archive, main).unpacked).toBeFalsy();
  const imports = extractFile(archive, main)
    .toString()
    .matchAll(/(?:^import .* from |import\()"(?!node:|electron")([^"]+)"/gm);
  const names = [...imports].map(([, name]) => name);
  expect(names).toContain('piscina');
  // Node itself is asked, since a name may be one of a package's exports, and no path.
  const script = 'for (const name of process.argv.slice(1)) console.log(import.meta.resolve(name))';
  const urls = execFileSync(process.execPath, ['--input-type=module', '-e', script, ...names], {
    cwd: unpacked,
    encoding: 'utf8',
  });
  const paths = urls
    .trim()
    .split('\n')
    .map((url) => fileURLToPath(url));
  const inside = join(realpathSync(unpacked), 'node_modules');
  expect(paths.filter((path) => !path.startsWith(inside) || !existsSync(path))).toEqual([]);
});

it('sets the fuses', async () => {
  const wire = await getCurrentFuseWire(join(app, 'kindred-desktop'));
  const isOn = ([, at]) => wire[at] === '1'.charCodeAt(0);
  expect(Object.keys(Object.fromEntries(Object.entries(FuseV1Options).filter(isOn)))).toEqual([
    'RunAsNode',
    'EnableEmbeddedAsarIntegrityValidation',
    'OnlyLoadAppFromAsar',
  ]);
});

it('credits libvips and the font, with their licences in full', () => {
  const notices = readText(resources, 'THIRD-PARTY-NOTICES.txt');
  expect(notices).toMatch(/libvips +\| LGPLv3/);
  for (const title of ['LESSER GENERAL PUBLIC', 'GNU GENERAL PUBLIC', 'SIL OPEN FONT']) {
    expect(notices).toContain(`${title} LICENSE`);
  }
});
