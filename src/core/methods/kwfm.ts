import { mixChannels } from '../kernels/index.ts';
import { during, type Method } from './method.ts';
import { KWFM_PAPER, lowRankReference, OLRA_OPTIONS, type OlraOptions } from './olra.ts';
import { kernelWiener } from './steps/kernel-wiener.ts';

export const kwfm: Method<OlraOptions> = {
  id: 'kwfm',
  kind: 'published',
  title: 'KWFM',
  summary: 'A low-rank reference, then a kernel Wiener filter that restores what it lost.',
  paper: KWFM_PAPER,
  options: OLRA_OPTIONS,
  acrossPlanes: false,
  halo: 32,
  frameHalo: 0,
  denoise(noisy, tile, options) {
    const reference = lowRankReference(noisy, during(tile, 0, 0.95), options);
    const restored = kernelWiener(noisy, reference, during(tile, 0.95, 1), {
      size: 64,
      spread: 20,
      guides: reference.map((raster) => ({ raster, range: 0.7 })),
      shrinkage: 1,
      coverage: 8,
      finestCell: 1,
      referenceWeight: 1e-6,
    });
    return mixChannels(restored, 0.5, restored, 0.5, reference);
  },
};
