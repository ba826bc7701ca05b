import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { cleanPhoto, readSamples, rmsDifference, writePhoto } from '../app/support/pictures.ts';
import { scratch } from '../engine/support.ts';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const { KINDRED_ELECTRON_NODE: node, CI } = process.env;
const SIZE = { width: 64, height: 48 };

if (!node && !CI) {
  process.stderr.write('The built app is not run. Name a Node 24 in KINDRED_ELECTRON_NODE.\n');
}

it.skipIf(!node && !CI)('the built app opens, saves and quits on Electron’s Node', async () => {
  const folder = scratch();
  // A PNG is written through sharp, which Electron loads in a way of its own.
  const [input, output] = [join(folder, 'photo.tif'), join(folder, 'out.png')];
  await writePhoto(input, SIZE);
  const { stdout } = await promisify(execFile)(node, [
    here('run-built.mjs'),
    input,
    output,
    folder,
  ]);
  const run = JSON.parse(stdout);

  const { dependencies } = JSON.parse(
    readFileSync(here('../../node_modules/electron/package.json')),
  );
  expect(parseInt(run.node)).toBe(parseInt(dependencies['@types/node'].replace('^', '')));
  const [noisy, saved] = [await readSamples(input), await readSamples(output)];
  const clean = cleanPhoto(SIZE);
  expect(rmsDifference(saved, clean)).toBeLessThan(rmsDifference(noisy, clean) / 3);
  expect(run.pixels.filter((_, at) => at % 4 < 3)).toEqual(saved.map((v) => Math.round(v / 257)));
});
