import { expect, it } from 'vitest';
import { DETECTOR, hills } from '../../bench/support/noise-trials.ts';
import { detect, paint } from '../../bench/support/sensors.ts';
import { findMethod } from '../../src/core/methods/registry.ts';
import { addCoarseNoise, clean, distance, landscape, measure, SIZE } from './support.ts';

const counted = detect(paint(SIZE, hills), DETECTOR);

/** What a method that declares this `noise` is told, each time that it is run. */
async function tilesFor(noise, noisy) {
  const tiles = [];
  const denoise = (channels, tile) => (tiles.push(tile), channels);
  await clean(noisy, 32, { method: { ...findMethod('fast'), noise, denoise } });
  return tiles;
}

it('tells of photons only a method that takes them', async () => {
  expect((await tilesFor('photons', counted))[0].photons.gain).toBeGreaterThan(0);
  expect((await tilesFor('white', counted))[0].photons).toBeUndefined();
});

it('removes more of coarse noise at several scales than at one', async () => {
  const truth = landscape();
  const noisy = addCoarseNoise(truth, 10, [3, 3]);
  const model = await measure(noisy);
  const left = async (scales) =>
    distance(await clean(noisy, 32, { model: { ...model, scales } }), truth);
  expect(await left(model.scales)).toBeLessThan(0.95 * (await left(model.scales.slice(0, 1))));
});
