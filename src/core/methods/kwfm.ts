import type { Raster } from '../kernels/index.ts';
import { bandFor, during, duringStep, type Method } from './contract/method.ts';
import { KWFM_PAPER, lowRankReference, OLRA_OPTIONS, type OlraOptions } from './olra.ts';
import { kernelWiener } from './steps/kernel-wiener.ts';

/** The paper's βr and βf. */
const BANDS = [
  { upTo: 20, grey: { range: 0.81, shrinkage: 1.6 }, colour: { range: 2.2, shrinkage: 0.8 } },
  { upTo: 40, grey: { range: 0.32, shrinkage: 1.4 }, colour: { range: 2.0, shrinkage: 1.0 } },
  { upTo: 60, grey: { range: 0.28, shrinkage: 1.2 }, colour: { range: 1.1, shrinkage: 1.2 } },
  { upTo: Infinity, grey: { range: 0.24, shrinkage: 1.0 }, colour: { range: 0.6, shrinkage: 1.2 } },
];

/** Whole blocks are kept, weighed by k², which is narrower than the paper's k: this makes it up. */
const RANGE_WIDENING = 1.5;

const BLOCKS = { size: 64, spread: 15, coverage: 16, referenceWeight: 1 };

export const kwfm: Method<OlraOptions> = {
  id: 'kwfm',
  kind: 'published',
  title: 'KWFM',
  summary: 'A low-rank reference, then a kernel Wiener filter that restores what it lost.',
  paper: KWFM_PAPER,
  options: OLRA_OPTIONS,
  acrossPlanes: false,
  cost: 125,
  halo: 32,
  frameHalo: 0,
  denoise(noisy, tile, options) {
    const reference = lowRankReference(noisy, during(tile, 0, 0.9), options);
    const isGrey = noisy.length === 1;
    const { range, shrinkage } = bandFor(BANDS, tile)[isGrey ? 'grey' : 'colour'];
    return reference.flatMap((raster, c) => {
      const guides = [{ raster, range: RANGE_WIDENING * range * (isGrey ? 1 : contrast(raster)) }];
      const part = duringStep(during(tile, 0.9, 1), c, noisy.length);
      return kernelWiener([noisy[c]], [raster], part, { ...BLOCKS, guides, shrinkage });
    });
  },
};

/** The standard deviation on a scale of 0 to 1, kept off 0, where no pixel would have kin. */
function contrast(raster: Raster): number {
  const samples = raster.toSamples();
  const mean = samples.reduce((sum, value) => sum + value, 0) / samples.length;
  const variance = samples.reduce((sum, value) => sum + (value - mean) ** 2, 0) / samples.length;
  return Math.max(Math.sqrt(variance) / 255, 0.01);
}
