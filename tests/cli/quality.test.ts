import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import {
  distance,
  readPlanes,
  scratch,
  startEngine,
  recipeWith,
  writeNoisy,
} from '../engine/support.ts';
import { kindred } from './support.ts';

it.each(['jpg', 'webp', 'avif'])(
  'a lower quality gives a smaller, coarser .%s',
  async (extension) => {
    const folder = scratch();
    const document = await startEngine().open(await writeNoisy(join(folder, 'in.tif')));
    const results = [];
    for (const quality of [20, 90]) {
      const path = join(folder, `${quality}.${extension}`);
      await (await document.render(recipeWith({ strength: 0, quality }))).save(path);
      const [samples] = await readPlanes(path);
      const step = samples.length / (48 * 40);
      const grey = samples.filter((_, at) => at % step === 0);
      results.push({
        size: statSync(path).size,
        error: distance(grey, await document.readPlane(0)),
      });
    }
    await document.close();
    expect(results[0].size).toBeLessThan(0.7 * results[1].size);
    expect(results[0].error).toBeGreaterThan(2 * results[1].error);
  },
);

it('--quality says so where it has no effect, and keeps to its range', async () => {
  const folder = scratch();
  await writeNoisy(join(folder, 'in.tif'));
  const run = (quality) =>
    kindred(folder, ['denoise', 'in.tif', '--strength', '0', '--quality', quality]);
  expect(await run('80')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('has no quality'),
  });
  expect((await run('101')).code).toBe(2);
});
