import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { openPicture } from '../../src/formats/index.ts';
import {
  distance,
  paint,
  readPlanes,
  recipeWith,
  scene,
  scratch,
  startEngine,
  writePlanes,
} from './support.ts';

// So that a small plane counts as too large to hold.
vi.mock('../../src/formats/image/region-size.ts', () => ({
  REGION_SIDE: 512,
  isLarge: ({ width, height }) => width * height > 50_000,
}));

it('cleans a large plane of an OME-Zarr by regions, without a seam', async () => {
  const folder = scratch();
  const size = { width: 1100, height: 64 };
  await writePlanes(join(folder, 'a.zarr'), size, [paint(size)]);
  const picture = await openPicture(join(folder, 'a.zarr'));
  const readPlane = vi.fn(picture.readPlane);
  const readRegion = vi.fn(picture.readRegion);
  const document = await startEngine({ threads: 1 }).open({ ...picture, readPlane, readRegion });
  const rendering = await document.render(recipeWith({ method: 'fast', sigma: undefined }));
  const { noise } = await rendering.save(join(folder, 'b.zarr'));
  expect(readPlane).not.toHaveBeenCalled();
  expect(Math.max(...readRegion.mock.calls.map(([, { width }]) => width))).toBeLessThanOrEqual(
    512 + 2 * 128,
  );
  expect(noise).toHaveLength(1);

  const [result] = await readPlanes(join(folder, 'b.zarr'));
  const truth = paint({ ...size, sigma: 0, level: scene });
  const errorAround = (column) => {
    const [one, other] = [result, truth].map((plane) =>
      plane.filter((_, at) => Math.abs((at % size.width) - column) < 4),
    );
    return distance(one, other);
  };
  expect(distance(result, truth)).toBeLessThan(4);
  for (const seam of [512, 1024])
    expect(errorAround(seam)).toBeLessThan(1.3 * errorAround(seam - 64));
});
