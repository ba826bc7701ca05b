import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loadExamples } from '../../src/engine/sources/examples.ts';
import {
  distance,
  paint,
  put,
  readPlanes,
  scratch,
  writeNoisy,
  writePlanes,
} from '../engine/support.ts';
import { shippedPath } from '../support/weights.ts';
import { kindred } from './support.ts';

const run = (folder, flags) => kindred(folder, ['denoise', 'a.tif', ...flags.split(' ')]);

it('lays an example over every tile, whatever its bit depth', async () => {
  const folder = scratch();
  const size = { width: 600, height: 24 };
  const truth = paint({ ...size, level: () => 128, sigma: 20, seed: 7 });
  await writeNoisy(join(folder, 'a.tif'), {
    ...size,
    level: (x, y) => truth[y * size.width + x],
    sigma: 25,
  });
  await writePlanes(join(folder, 'clean/deep.tif'), size, [Uint16Array.from(truth, (v) => 9 * v)]);
  await run(folder, '--sigma 25 -o usual.tif');
  await run(folder, '--sigma 25 -o helped.tif --method category --examples clean');
  const errorOf = async (name) => distance((await readPlanes(join(folder, name)))[0], truth);
  expect(await errorOf('helped.tif')).toBeLessThan(0.8 * (await errorOf('usual.tif')));
});

it('reads the brightness of examples, turned as the noisy picture is stored', async () => {
  const folder = scratch();
  const size = { width: 20, height: 16 };
  const level = (x, y, sample) => x + 10 * y + 3 * sample;
  await writeNoisy(join(folder, 'a.png'), { ...size, samples: 3, sigma: 0, level });
  const [upright] = await loadExamples(folder);
  expect(upright).toMatchObject(size);
  expect(upright.channels[0][22]).toBeCloseTo(15);
  // A stored picture of orientation 6 starts at the top right of what is shown.
  const [turned] = await loadExamples(folder, { orientation: 6 });
  expect(turned).toMatchObject({ width: 16, height: 20 });
  expect(turned.channels[0][0]).toBeCloseTo(22);

  await writeNoisy(join(folder, 'b.png'));
  expect(await loadExamples(folder)).toHaveLength(2);
});

it.each([
  ['--method category', /needs examples/],
  ['--method category --examples lost', /lost: the examples cannot be read/],
  ['--method category --examples a.tif', /a.tif: this is not a folder/],
  ['--method category --examples empty', /empty: it holds no examples/],
  ['--method em-adaptation --examples tiny', /b.png: .* at least 16 pixels each way, not 9×40/],
  ['--method em-adaptation --examples broken', /c.png: /],
  ['--method epll --examples tiny', /epll takes no examples/],
  ['--method pgpd --model epll.safetensors', /this is a model for "epll"/],
  ['--method epll --model cut.safetensors', /cut.safetensors: the model ends too soon/],
])('refuses %s before any work', async (flags, message) => {
  const folder = scratch();
  const model = readFileSync(shippedPath('epll'));
  await writeNoisy(join(folder, 'a.tif'));
  await writeNoisy(join(folder, 'tiny/b.png'), { width: 9 });
  mkdirSync(join(folder, 'empty'));
  put(join(folder, 'broken/c.png'), 'no picture');
  put(join(folder, 'epll.safetensors'), model);
  put(join(folder, 'cut.safetensors'), model.subarray(0, 5000));
  expect(await run(folder, flags)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
});
