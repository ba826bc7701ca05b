// The cells' brightness only guides their colour, so these spend far less on it than a preset does.
import type { Method } from '../methods/contract/method.ts';
import { COLOUR } from '../methods/presets/for-pictures.ts';
import { balanced } from '../methods/presets/presets.ts';
import { pilotStage, runStages, type Stage, wienerStage } from '../methods/presets/stages.ts';
import { kernelWiener } from '../methods/steps/kernel-wiener.ts';

function methodOf(...stages: Stage[]): Method {
  return { ...balanced, denoise: (noisy, tile) => runStages(stages, noisy, tile) };
}

const colourKernels: Stage = (estimate, noisy, tile) => {
  const { brightness, colour } = COLOUR.ranges;
  const guides = estimate.map((raster, c) => ({ raster, range: c === 0 ? brightness : colour }));
  const settings = { ...COLOUR, finestCell: 4, guides };
  kernelWiener(noisy.slice(1), estimate.slice(1), tile, settings).forEach((raster, c) =>
    estimate[c + 1].copy(raster),
  );
};

/** Good enough to take the colour out of a mosaic. */
export const ROUGH_COLOUR = methodOf(
  pilotStage({ brightness: { step: 4, threshold: 2.6 }, colour: { step: 3, threshold: 2.8 } }),
);

export const FINAL_COLOUR = methodOf(
  pilotStage({ brightness: { step: 2, threshold: 2.4 }, colour: { step: 2, threshold: 2.7 } }),
  wienerStage(
    { patch: 8, count: 24, window: 32, step: 7, sparse: true, taper: 0.8, noisyShare: 0.3 },
    { brightness: { count: 16, ridge: 1.1 }, colour: { count: 24, ridge: 1.2 } },
  ),
  colourKernels,
);
