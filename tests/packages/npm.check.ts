import { copyFileSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { SIGMA, writeNoisy } from '../engine/support.ts';
import { folderForSuite, itWorksAsKindred, readText, ROOT, run } from './support.ts';

const STRICT = ['--strict', '--exactOptionalPropertyTypes', '--noUncheckedIndexedAccess'];

async function packed(folder) {
  const name = await run(ROOT, 'npm', 'pack', '--silent', '--pack-destination', folder);
  return join(folder, name.trim());
}

describe.each([
  ["npm pack's file", packed],
  ['a git URL, which gives the last commit', () => `git+${pathToFileURL(ROOT).href}`],
])('installed in an empty folder from %s', (_, sourceIn) => {
  const folder = folderForSuite();
  const dist = join(folder, 'node_modules/kindred/dist');

  beforeAll(async () => {
    const source = await sourceIn(folder);
    await run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--prefix=.', source);
  });

  itWorksAsKindred({ command: join(folder, 'node_modules/.bin/kindred'), dist });

  it('brings no Electron, and no sources', () => {
    expect(existsSync(join(folder, 'node_modules/electron'))).toBe(false);
    expect(readdirSync(join(dist, '..'))).not.toContain('src');
  });

  it('brings the Python package and the ImageJ plugin', () => {
    for (const path of [
      'python/pyproject.toml',
      'python/src/kindred/napari.yaml',
      'imagej/Kindred_.jar',
    ]) {
      expect(existsSync(join(dist, '../integrations', path)), path).toBe(true);
    }
  });

  it('credits what is bundled in it', () => {
    const notices = readText(dist, 'THIRD-PARTY-NOTICES.txt');
    expect(notices).toMatch(/^react-dom [\d.]+ \(MIT\)$/m);
    expect(notices).toContain('SIL OPEN FONT LICENSE');
  });

  it('serves a strictly typed script', async () => {
    await writeNoisy(join(folder, 'in.tif'), { width: 128, height: 128 });
    copyFileSync(new URL('consumer.ts', import.meta.url), join(folder, 'consumer.mts'));
    const compiler = join(ROOT, 'node_modules/.bin/tsc');
    const target = ['--module', 'nodenext', '--target', 'es2022', '--skipDefaultLibCheck'];
    await run(folder, compiler, ...STRICT, ...target, 'consumer.mts');
    const { sigma, ...rest } = JSON.parse(await run(folder, process.execPath, 'consumer.mjs'));
    expect(rest).toEqual({ output: 'out.png', last: 4, isExplained: true });
    expect(Math.abs(sigma - SIGMA)).toBeLessThan(1);
  });
});
