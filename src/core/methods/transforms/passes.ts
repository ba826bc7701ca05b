import { bandFor, duringStep, type Tile } from '../contract/method.ts';

const PASSES = [
  { upTo: 8, shares: [1] },
  { upTo: 12, shares: [0.9, 1 / 3] },
  { upTo: 17, shares: [0.9, 0.2, 0.1, 0.05] },
  { upTo: 50, shares: [0.9, 0.2, 0.1] },
  { upTo: Infinity, shares: [0.9, 0.2, 0.04, 0.03] },
];

/** Each pass cleans the result of the one before, and its tile has only a share of the true σ. */
export function inPasses(tile: Tile, pass: (tile: Tile, isFirst: boolean) => void): void {
  const { shares } = bandFor(PASSES, tile);
  shares.forEach((share, index) =>
    pass({ ...duringStep(tile, index, shares.length), sigma: share * tile.sigma }, index === 0),
  );
}
