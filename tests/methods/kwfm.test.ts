import { describe, expect, it } from 'vitest';
import { Raster, scoped } from '../../src/core/kernels/index.ts';
import { Progress } from '../../src/core/methods/contract/progress.ts';
import { kernelWiener } from '../../src/core/methods/steps/kernel-wiener.ts';
import { addNoise, psnr, scene } from '../support/pictures.ts';

const SIGMA = 30;
const SIDE = 72;
const truth = scene({ width: SIDE, height: SIDE });
const noisy = addNoise(truth, SIGMA);

describe('the kernel Wiener filter', () => {
  function filter(reference) {
    const wanted = { x: 0, y: 0, z: 0, width: SIDE, height: SIDE, depth: 1 };
    const tile = { sigma: SIGMA, origin: { x: 0, y: 0 }, wanted, progress: new Progress(() => {}) };
    return scoped(() => {
      const [source, raster] = [noisy, reference].map((one) => Raster.from(one.channels[0], one));
      const [clean] = kernelWiener([source], [raster], tile, {
        size: 32,
        spread: 10,
        guides: [{ raster, range: 1 }],
        shrinkage: 1,
        coverage: 4,
        referenceWeight: 0.01,
      });
      return { ...noisy, channels: [clean.toSamples()] };
    });
  }

  it('restores the contrast that its reference has lost', () => {
    const faded = {
      ...truth,
      channels: [truth.channels[0].map((value) => 128 + 0.8 * (value - 128))],
    };
    expect(psnr(filter(faded), truth)).toBeGreaterThan(psnr(faded, truth) + 8);
  });
});
