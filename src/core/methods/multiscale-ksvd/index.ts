import { addRow, Aggregator, type Raster, rowEnergy, scoped } from '../../kernels/index.ts';
import type { Rect, Size } from '../../image/planes.ts';
import { Random } from '../../random.ts';
import {
  bandFor,
  during,
  duringStep,
  type Method,
  type Tile,
  weightsOf,
} from '../contract/method.ts';
import { BATCH, Coder } from './coder.ts';
import { Dictionary, readStart } from './dictionary.ts';

/** The paper's sides of a patch, and of a block that learns a dictionary of its own. */
const BANDS = [
  { upTo: 10, side: 12, block: 200 },
  { upTo: 35, side: 16, block: 200 },
  { upTo: Infinity, side: 20, block: 512 },
];

/**
 * What an atom must explain, in σ². The best of 1280 explains about 12 of pure noise. The paper
 * bounds the residual in place of this, but the noise's own energy varies by more than an atom's worth.
 */
const LEAST_GAIN = { learning: 17, cleaning: 14 };
const MOST_ATOMS = 32;
/** A block learns from one patch in so many each round, and trusts its start by this many σ². */
const LEARNING = { rounds: 24, sparseness: 12, most: 5000, memory: 0.8, trust: 500 };
/** A residual with more energy than this many σ² a pixel is not all noise, and is partly kept. */
const NOISIEST = 1.25;

export const multiscaleKsvd: Method = {
  id: 'multiscale-ksvd',
  kind: 'published',
  title: 'Multiscale K-SVD',
  summary: 'Learns large and small patterns from the picture, and rebuilds each patch from a few.',
  paper: {
    authors: 'J. Mairal, G. Sapiro and M. Elad',
    title: 'Learning multiscale sparse representations for image and video restoration',
    venue: 'SIAM Multiscale Modeling and Simulation',
    year: 2008,
  },
  options: {},
  acrossPlanes: false,
  cost: 200,
  halo: 16,
  frameHalo: 0,
  weights: 'multiscale-ksvd',
  denoise: (noisy, tile) =>
    noisy.map((raster, c) => clean(raster, duringStep(tile, c, noisy.length))),
};

function clean(noisy: Raster, tile: Tile): Raster {
  const band = bandFor(BANDS, tile);
  const side = Math.min(band.side, noisy.width & ~1, noisy.height & ~1);
  const corners = { width: noisy.width - side + 1, height: noisy.height - side + 1 };
  const start = readStart(weightsOf(tile));
  const estimate = noisy.clone();
  scoped(() => {
    const aggregator = new Aggregator([noisy], side, 0.5);
    blocksOf(corners, band.block).forEach((block, index, { length }) =>
      scoped(() => {
        const part = duringStep(tile, index, length);
        const dictionary = new Dictionary(side, start, LEARNING.trust * tile.sigma ** 2);
        const coderFor = (gain: number): Coder =>
          new Coder(noisy, dictionary, {
            leastGain: gain * tile.sigma ** 2,
            mostAtoms: MOST_ATOMS,
          });
        learn({ noisy, block, coder: coderFor(LEAST_GAIN.learning) }, during(part, 0, 0.7));
        rebuild(
          { noisy, block, coder: coderFor(LEAST_GAIN.cleaning) },
          during(part, 0.7, 1),
          aggregator,
        );
      }),
    );
    aggregator.finish([estimate]);
  });
  return estimate;
}

interface Work {
  readonly noisy: Raster;
  /** Of the corners of patches. */
  readonly block: Rect;
  readonly coder: Coder;
}

function learn({ noisy, block, coder }: Work, tile: Tile): void {
  const { x, y, width, height } = block;
  const random = new Random(tile.origin.x + x, tile.origin.y + y);
  const draw = (): number => noisy.position(x + random.below(width), y + random.below(height));
  const count = Math.min(Math.floor((width * height) / LEARNING.sparseness), LEARNING.most);
  // A small picture has little to teach.
  const rounds = Math.min(LEARNING.rounds, Math.floor(count / BATCH));
  for (let round = 0; round < rounds; round++) {
    tile.progress.report(round / rounds);
    coder.teach({ count, draw, memory: LEARNING.memory });
  }
}

/** Codes every patch. Those that need fewer atoms keep less noise, and weigh more. */
function rebuild({ noisy, block, coder }: Work, tile: Tile, aggregator: Aggregator): void {
  const { patches, residuals, places } = coder;
  const noisiest = NOISIEST * patches.columns * tile.sigma ** 2;
  const count = block.width * block.height;
  const positionOf = (at: number): number =>
    noisy.position(block.x + (at % block.width), block.y + Math.floor(at / block.width));
  for (let first = 0; first < count; first += BATCH) {
    tile.progress.report(first / count);
    const length = Math.min(BATCH, count - first);
    patches.weights.fill(0);
    coder
      .code(Array.from({ length }, (_, row) => positionOf(first + row)))
      .forEach(({ atoms }, row) => {
        addRow(patches, row, -Math.min(noisiest / rowEnergy(residuals, row), 1), residuals, row);
        patches.weights.put(row, 1 / atoms.length);
      });
    aggregator.add(patches, places);
  }
}

/** Near-equal blocks of about `side` each way. */
function blocksOf({ width, height }: Size, side: number): Rect[] {
  const cut = (length: number): [start: number, length: number][] => {
    const count = Math.max(Math.round(length / side), 1);
    const edge = (part: number): number => Math.round((part * length) / count);
    return Array.from({ length: count }, (_, part) => [edge(part), edge(part + 1) - edge(part)]);
  };
  return cut(height).flatMap(([y, height]) =>
    cut(width).map(([x, width]) => ({ x, y, width, height })),
  );
}
