import { describe, expect, it } from 'vitest';
import { METHODS } from '../../src/core/methods/registry.ts';
import { createPlanes } from '../../src/core/image/planes.ts';
import { addNoise, crop, psnr, scene } from '../support/pictures.ts';
import { denoise } from './run.ts';

const SIGMA = 25;

// Those that take the image as it is are not told σ. tests/noise/photographs.test.ts has them.
const TOLD = METHODS.filter(({ noise }) => noise !== 'as-is');

describe.each(TOLD.map((method) => [method.id, method]))('%s', (id, method) => {
  it.each([
    [1, 1],
    [3, 40],
    [19, 17],
  ])('gives a %i×%i picture back no worse', (width, height) => {
    const truth = scene({ width, height });
    const noisy = addNoise(truth, SIGMA);
    const clean = denoise(id, noisy, SIGMA);
    expect([clean.width, clean.height]).toEqual([width, height]);
    expect(psnr(clean, truth)).toBeGreaterThan(psnr(noisy, truth) - 0.1);
  });

  it.each([0, 100])('leaves a constant %i as it is', (level) => {
    const flat = createPlanes({ width: 21, height: 18 }, 1);
    flat.channels[0].fill(level);
    const errors = denoise(id, flat, SIGMA).channels[0].map((value) => Math.abs(value - level));
    expect(Math.max(...errors)).toBeLessThan(0.25);
  });

  it('barely touches a picture whose noise is tiny', () => {
    const truth = scene({ width: 32, height: 32 });
    expect(psnr(denoise(id, addNoise(truth, 0.01), 0.01), truth)).toBeGreaterThan(70);
  });

  it('cleans colour, the same way each time', () => {
    const truth = scene({ width: 33, height: 31, channels: 3 });
    const noisy = addNoise(truth, SIGMA);
    const clean = denoise(id, noisy, SIGMA);
    expect(psnr(clean, truth)).toBeGreaterThan(psnr(noisy, truth) + 7);
    expect(denoise(id, noisy, SIGMA)).toEqual(clean);
  });

  it('cleans a tile with its halo about as well as the whole', () => {
    const width = 48 + method.halo;
    // What FRIST learns from fewer rows is so much down to chance that rounding moves it by 0.5 dB.
    const height = id === 'frist' ? 64 : 32;
    const truth = scene({ width: width + 16, height });
    const noisy = addNoise(truth, SIGMA);
    const wanted = { x: method.halo, y: 0, width: 48, height };
    const tile = denoise(id, crop(noisy, { ...wanted, x: 16, width }), SIGMA, {
      origin: { x: 16, y: 0 },
      wanted,
    });
    const inPicture = { ...wanted, x: 16 + method.halo };
    const whole = crop(denoise(id, noisy, SIGMA), inPicture);
    const score = (planes) => psnr(planes, crop(truth, inPicture));
    expect(score(crop(tile, wanted))).toBeGreaterThan(score(whole) - 0.4);
  });

  it('reports rising progress, and stops when told to', () => {
    const noisy = addNoise(scene({ width: 32, height: 32 }), SIGMA);
    const fractions = [];
    const checkpoint = (fraction) => {
      fractions.push(fraction);
      if (fraction > 0.4) throw new Error('cancelled');
    };
    expect(() => denoise(id, noisy, SIGMA, { checkpoint })).toThrow('cancelled');
    expect(fractions.filter((fraction, i) => fraction < fractions[i - 1] - 1e-9)).toEqual([]);
    expect(fractions.at(-1)).toBeLessThan(1);
  });
});
