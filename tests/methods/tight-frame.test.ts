import { expect, it } from 'vitest';
import { dctMatrix, Raster, scoped } from '../../src/core/kernels/index.ts';
import { hardThreshold } from '../../src/core/methods/transforms/coding.ts';
import { learn } from '../../src/core/methods/transforms/learning.ts';
import { blocksOf } from '../../src/core/methods/transforms/signal-list.ts';
import { Transform } from '../../src/core/methods/transforms/transform.ts';
import { expectClose, identity, sum, times, toTable, transposed } from '../kernels/reference.ts';
import { plainTile, waves } from './waves.ts';

it('learns orthonormal filters in which slanted stripes are sparser than in the DCT', () => {
  scoped(() => {
    const picture = waves(32, [[0.9, 0.6]]);
    const [raster, tile] = [Raster.from(picture.channels[0], picture), plainTile(10)];
    const transform = new Transform(dctMatrix(8, 8));
    const counts = [];
    const sparsify = (codes, row) => (counts[counts.length] = hardThreshold(34)(codes, row));
    const list = blocksOf(raster, tile, { patch: 8, slices: 1 });
    learn(raster, tile, { list, transform, sparsify }, { rounds: 25, sample: list.count });

    expect(sum(counts.slice(-list.count))).toBeLessThan(0.75 * sum(counts.slice(0, list.count)));
    const atoms = toTable(transform.atoms);
    expectClose(times(atoms, transposed(atoms)), identity(64));
  });
});
