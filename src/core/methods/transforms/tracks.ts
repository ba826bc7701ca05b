import { Matcher, Matches, Raster, scoped, type SignalShape } from '../../kernels/index.ts';
import type { Tile } from '../contract/method.ts';
import { gridOf, SignalList } from './signal-list.ts';

const SEARCH_WINDOW = 21;

/**
 * Blocks that follow motion. Each is a patch, then its best match in each of the nearest frames,
 * the nearer frames first.
 */
export function tracksOf(guide: Raster, tile: Tile, shape: SignalShape, step: number): SignalList {
  const { patch, slices } = shape;
  const positions: number[] = [];
  scoped(() => {
    // With no other candidate in its own frame, a patch's nearest kin lies in the second.
    const pair = new Raster({ width: guide.width, height: guide.height, depth: 2 });
    const across = { frames: 1, window: SEARCH_WINDOW };
    const matcher = new Matcher([pair], { patch, count: 2, window: 1, sparse: true, across });
    const matches = new Matches(2);
    const frame = guide.position(0, 0, 1);
    const load = (to: number, from: number): void =>
      pair.values.set(
        guide.values.subarray((from * frame) / 4, ((from + 1) * frame) / 4),
        (to * frame) / 4,
      );

    for (let z = 0; z < guide.depth; z++) {
      const places = gridOf(guide, tile, { patch, step, z });
      load(0, z);
      const found = nearestFrames(z, guide.depth, slices).map((other, index) => {
        tile.progress.report((z + index / slices) / guide.depth);
        if (other === z) return places.map(({ x, y }) => guide.position(x, y, z));
        load(1, other);
        return places.map(
          ({ x, y }) => matcher.find({ x, y, z: 0 }, matches).position(1) + (other - 1) * frame,
        );
      });
      places.forEach((_, index) => found.forEach((slice) => positions.push(slice[index])));
    }
  });
  return new SignalList(shape, Int32Array.from(positions));
}

function nearestFrames(z: number, depth: number, count: number): number[] {
  const frames = Array.from({ length: depth }, (_, frame) => frame);
  return frames.sort((a, b) => Math.abs(a - z) - Math.abs(b - z)).slice(0, count);
}
