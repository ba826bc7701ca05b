import { expect, it } from 'vitest';
import { dctMatrix, Raster, scoped } from '../../src/core/kernels/index.ts';
import { flipsAndRotations, Orientations } from '../../src/core/methods/transforms/orientations.ts';
import { blocksOf } from '../../src/core/methods/transforms/signal-list.ts';
import { Transform } from '../../src/core/methods/transforms/transform.ts';
import { cluster, fit } from '../../src/core/methods/transforms/union.ts';
import { addNoise, psnr, scene } from '../support/pictures.ts';
import { denoise } from './run.ts';
import { plainTile, waves } from './waves.ts';

it('passes 39.7 dB in faint noise, where a transform that is never turned gives 38.3', () => {
  const truth = scene({ width: 80, height: 72 });
  expect(psnr(denoise('frist', addNoise(truth, 10), 10), truth)).toBeGreaterThan(39.7);
});

it('has 144 flips and rotations, each a permutation of the pixels', () => {
  const orders = flipsAndRotations();
  expect(orders.map((order) => new Set(order).size)).toEqual(Array(144).fill(64));
});

it('knows a mirrored texture from having learned the texture', () => {
  scoped(() => {
    const tile = plainTile(10);
    const parent = new Transform(dctMatrix(8, 8));
    const union = new Orientations(flipsAndRotations().slice(70, 72), parent);
    const patchesOf = (across) => {
      const picture = waves(24, [[across, 0.6]]);
      const raster = Raster.from(picture.channels[0], picture);
      return [raster, blocksOf(raster, tile, { patch: 8, slices: 1 })];
    };
    const [raster, list] = patchesOf(0.9);
    fit(raster, tile, [list], union);

    const [mirrored, all] = patchesOf(-0.9);
    const sizes = (clusters) => clusters.map(({ count }) => count);
    expect(sizes(cluster(raster, tile, list, union))).toEqual([list.count, 0]);
    expect(sizes(cluster(mirrored, tile, all, union))).toEqual([0, all.count]);
  });
});
