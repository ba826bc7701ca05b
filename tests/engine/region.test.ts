import { join } from 'node:path';
import { expect, it } from 'vitest';
import { createPicture, writePicture } from '../../src/formats/index.ts';
import { kindred } from '../cli/support.ts';
import { readPlanes, scratch, writeNoisy } from './support.ts';

// Three tiles: one outside the region, one across its edge, and one inside.
const SIZE = { width: 1500, height: 24 };

function writeRegion(path, { width, height }, level) {
  const samples = Uint8Array.from({ length: width * height }, (_, at) =>
    level(at % width, Math.floor(at / width)),
  );
  return writePicture(createPicture({ width, height }, [samples]), path);
}

async function denoise(folder, ...flags) {
  const args = [
    'in.tif',
    '-o',
    'out.tif',
    '--overwrite',
    '--preset',
    'fast',
    '--threads',
    '1',
    ...flags,
  ];
  const { code, stderr } = await kindred(folder, ['denoise', ...args]);
  return { code, stderr, planes: code === 0 && (await readPlanes(join(folder, 'out.tif'))) };
}

it('cleans where the region is white, not where it is black, and partly where grey', async () => {
  const folder = scratch();
  const sources = await readPlanes(
    await writeNoisy(join(folder, 'in.tif'), { ...SIZE, planes: 2 }),
  );
  const level = (x) => (x < 700 ? 0 : x < 800 ? 51 : 255);
  await writeRegion(join(folder, 'region.tif'), SIZE, level);
  const whole = await denoise(folder, '--bit-depth', 'float');
  const part = await denoise(folder, '--bit-depth', 'float', '--region', 'region.tif');
  sources.forEach((source, plane) => {
    expect(whole.planes[plane]).not.toEqual(Float32Array.from(source));
    const expected = Float32Array.from(
      source,
      (value, at) => value + (level(at % SIZE.width) / 255) * (whole.planes[plane][at] - value),
    );
    expect(part.planes[plane]).toEqual(expected);
  });
});

it('takes a region as the image is shown, and refuses one of another size', async () => {
  const folder = scratch();
  const size = { width: 48, height: 40 };
  const [source] = await readPlanes(await writeNoisy(join(folder, 'upright.tif'), size));
  await writePicture(createPicture({ ...size, orientation: 6 }, [source]), join(folder, 'in.tif'));
  // Turned a quarter clockwise, the stored left half is the top half.
  await writeRegion(join(folder, 'top.tif'), { width: 40, height: 48 }, (_, y) =>
    y < 24 ? 255 : 0,
  );
  const {
    planes: [result],
  } = await denoise(folder, '--region', 'top.tif');
  const changed = [...source.keys()].filter((at) => result[at] !== source[at]);
  expect(changed.length).toBeGreaterThan(800);
  expect(changed.filter((at) => at % 48 >= 24)).toEqual([]);

  await writeRegion(join(folder, 'small.tif'), { width: 8, height: 8 }, () => 255);
  expect(await denoise(folder, '--region', 'small.tif')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('is 40×48, and the region'),
  });
});
