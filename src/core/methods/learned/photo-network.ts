// A small U-Net that finds a camera's noise by itself. training/photo/network.py is its twin.
import { type Channels, FeatureMap, scoped, type View } from '../../kernels/index.ts';
import { roundUp } from '../../kernels/runtime.ts';
import type { Weights } from '../contract/learning.ts';
import { type Tile, weightsOf } from '../contract/method.ts';

/** Channels at a half, a quarter, an eighth and a sixteenth of the image's size. */
const WIDTHS = [32, 64, 96, 96];
const FOLDED = 12;
const COARSEST_CELL = 16;
const MARGIN = COARSEST_CELL + 2;

/** Each pass sees the image turned another way, and on another grid. Their errors differ. */
const PASSES = [
  { turn: 0, shift: { x: 0, y: 0 } },
  { turn: 7, shift: { x: 5, y: 11 } },
  { turn: 5, shift: { x: 10, y: 5 } },
  { turn: 2, shift: { x: 3, y: 6 } },
];

/**
 * The mean of some passes over RGB or grey under a tone curve, with black at 0. The network has no
 * biases, so white may be anywhere.
 */
export function cleanByNetwork(noisy: Channels, tile: Tile, passes: number): Channels {
  const { width, height, depth } = noisy[0];
  const clean = noisy.map((raster) => raster.clone());
  scoped(() => {
    const padded = noisy.map((raster) => raster.padded(MARGIN));
    const sums = padded.map((raster) => raster.clone());
    const asRgb = (channels: Channels): Channels =>
      [0, 1, 2].map((c) => channels[c] ?? channels[0]);
    for (let step = 0; step < depth * passes; step++) {
      const { turn, shift } = PASSES[step % passes];
      // The grid hangs on the image's corner, so that neighbouring tiles agree.
      const left = (tile.origin.x + shift.x) & (COARSEST_CELL - 1);
      const top = (tile.origin.y + shift.y) & (COARSEST_CELL - 1);
      const view: View = {
        x: MARGIN - left,
        y: MARGIN - top,
        z: Math.floor(step / passes),
        width: roundUp(left + width, COARSEST_CELL),
        height: roundUp(top + height, COARSEST_CELL),
        turn,
      };
      const report = (fraction: number): void =>
        tile.progress.report((step + fraction) / (depth * passes));
      scoped(() => {
        const change = run(FeatureMap.fold(asRgb(padded), view), weightsOf(tile), report);
        change.unfoldInto(asRgb(sums), view, noisy.length / 3 / passes);
      });
    }
    clean.forEach((raster, c) => raster.cropFrom(sums[c]));
  });
  return clean;
}

function run(folded: FeatureMap, weights: Weights, report: (fraction: number) => void): FeatureMap {
  let blocksDone = 0;
  const block = (features: FeatureMap, inner: FeatureMap, name: string): void => {
    report(blocksDone++ / (2 * WIDTHS.length));
    const shape = [3, 3, features.channels, features.channels];
    inner.convolve(features, weights.tensor(`${name}.first`, shape), 'rectify');
    features.convolve(inner, weights.tensor(`${name}.second`, shape), 'add');
  };
  const level = (features: FeatureMap, name: string, [own, ...coarser]: number[]): void => {
    const inner = new FeatureMap(features, own);
    block(features, inner, `${name}.before`);
    if (coarser.length > 0) {
      const half = features.halved(weights.tensor(`${name}.down`, [2, 2, own, coarser[0]]));
      level(half, `${name}.coarser`, coarser);
      features.addDoubled(half, weights.tensor(`${name}.up`, [2, coarser[0], 2, own]));
    }
    block(features, inner, `${name}.after`);
  };

  const features = new FeatureMap(folded, WIDTHS[0]);
  features.convolve(folded, weights.tensor('head', [3, 3, FOLDED, WIDTHS[0]]));
  level(features, 'body', WIDTHS);
  return folded.convolve(features, weights.tensor('tail', [3, 3, WIDTHS[0], FOLDED]));
}
