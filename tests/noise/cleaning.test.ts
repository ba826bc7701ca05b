import { describe, expect, it } from 'vitest';
import {
  DETECTOR,
  flatFieldPattern,
  highlightShift,
  hills,
  intensityError,
  scalingError,
  skyBanding,
} from '../../bench/support/noise-trials.ts';
import { detect, paint, photograph, repaint, samplesWhere } from '../../bench/support/sensors.ts';
import { toOpponent } from '../../src/core/image/colour.ts';
import { mean } from '../../src/core/image/statistics.ts';
import { Random } from '../../src/core/random.ts';
import { addNoise } from '../support/pictures.ts';
import { addCoarseNoise, clean, distance, landscape, measure, SIZE } from './support.ts';

const photonsOf = (light, detector) => {
  const photons = paint(SIZE, (x, y) => light * hills(x, y));
  const truth = repaint(photons, (count) => detector.offset + detector.gain * count);
  return { noisy: detect(photons, detector), truth };
};
const added = (truth, add) => ({ truth, noisy: add(truth) });
const thrice = (planes) => ({ ...planes, channels: Array(3).fill(planes.channels[0]) });

describe('noise is removed', () => {
  it.each([
    ['from a Bayer sensor', 0.55, () => photograph(landscape(3), 300)],
    ['from a detector', 0.25, () => photonsOf(1, DETECTOR)],
    [
      'from under one photon a pixel',
      0.2,
      () => photonsOf(0.005, { gain: 1, offset: 0, readNoise: 0 }),
    ],
    [
      'that is coarse',
      0.55,
      () => added(landscape(), (truth) => addCoarseNoise(truth, 10, [2, 2])),
    ],
    [
      'that is smeared along the rows',
      0.55,
      () => added(landscape(), (truth) => addCoarseNoise(truth, 10, [3, 1])),
    ],
    [
      'from grey that is stored as colour',
      0.35,
      () => ({ truth: thrice(landscape()), noisy: thrice(addNoise(landscape(), 15)) }),
    ],
  ])('%s', async (_, left, make) => {
    const { noisy, truth } = make();
    expect(distance(await clean(noisy), truth)).toBeLessThan(left * distance(noisy, truth));
  });

  it('beside an empty channel, which stays empty', async () => {
    const emptied = (planes) => repaint(planes, (value, _x, _y, _z, c) => (c === 1 ? 0 : value));
    const result = await clean(emptied(addNoise(landscape(3), 15)));
    expect(distance(result, emptied(landscape(3)))).toBeLessThan(4);
    expect(result.channels[1].some((value) => value !== 0)).toBe(false);
  });

  it('up to a border of zeros and around NaN, which stay as they are', async () => {
    const spoil = (planes) =>
      repaint(planes, (value, x, y) => (x < 30 ? 0 : x === 80 && y < 9 ? NaN : value));
    const { noisy, truth } = photonsOf(1, DETECTOR);
    const result = await clean(spoil(noisy));
    expect(result).toEqual(spoil(result));
    const [edge, wanted] = [result, truth].map((planes) => samplesWhere(planes, (x) => x === 30));
    expect(Math.abs(mean(edge) - mean(wanted))).toBeLessThan(5);
  });
});

describe('the picture is kept', () => {
  it.each([DETECTOR, { gain: 1, offset: 100, readNoise: 0 }])(
    'in its intensities, at gain $gain',
    async (detector) => {
      expect(await intensityError(clean, detector)).toBeLessThan(0.005);
    },
  );

  it('around highlights', async () => expect(await highlightShift(clean)).toBeLessThan(0.5));

  it('free of bands', async () => expect(await skyBanding(clean)).toBeLessThan(0.15));

  it('free of patterns', async () => expect(await flatFieldPattern(clean)).toBeLessThan(0.02));

  it('under scaling and shifting', async () => {
    expect(await scalingError(clean, photonsOf(1, DETECTOR).noisy, 18)).toBeLessThan(0.01);
    const coarse = addCoarseNoise(landscape(), 10, [2, 2]);
    expect(await scalingError(clean, coarse, 10)).toBeLessThan(0.01);
  });

  it('when it is all texture, and has next to no noise', async () => {
    const random = new Random(5);
    const turns = Array.from({ length: 100 }, () => Math.PI * random.uniform());
    const weave = paint(SIZE, (x, y) => {
      const turn = turns[10 * (y >> 4) + (x >> 4)];
      return 128 + 30 * Math.sin((0.5 + turn / 3) * (x * Math.cos(turn) + y * Math.sin(turn)));
    });
    expect(distance(await clean(addNoise(weave, 0.5), 8), weave)).toBeLessThan(1.5);
  });
});

describe('the controls', async () => {
  const { noisy } = photograph(landscape(3, { width: 96, height: 96 }), 300);
  const model = await measure(noisy, 8);
  /** How much was taken from the brightness, and from the colour. */
  const removed = async (settings) => {
    const pair = [await clean(noisy, 32, { model, ...settings }), noisy].map(toOpponent);
    const part = (...ends) => pair.map(({ channels }) => ({ channels: channels.slice(...ends) }));
    return { brightness: distance(...part(0, 1)), colour: distance(...part(1)) };
  };
  const usual = await removed({});

  it('strength removes more as it rises from nothing', async () => {
    expect(await removed({ strength: 0 })).toEqual({ brightness: 0, colour: 0 });
    expect((await removed({ strength: 0.4 })).brightness).toBeLessThan(0.8 * usual.brightness);
    expect((await removed({ strength: 2 })).brightness).toBeGreaterThan(usual.brightness);
  });

  it('chroma acts on the colour', async () => {
    const none = await removed({ chroma: 0 });
    expect(none.colour).toBeLessThan(0.3 * usual.colour);
    expect(none.brightness).toBeGreaterThan(0.9 * usual.brightness);
    expect((await removed({ chroma: 2 })).colour).toBeGreaterThan(usual.colour);
  });

  it('grain keeps noise in the brightness alone', async () => {
    const grainy = await removed({ grain: 0.6 });
    expect(grainy.brightness).toBeLessThan(0.7 * usual.brightness);
    expect(grainy.colour).toBeGreaterThan(0.9 * usual.colour);
  });
});
