import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { FloatView } from '../../src/engine/tiling/samples.ts';
import { createPicture } from '../../src/formats/index.ts';
import { cleaned, distance, paint, scene, scratch, startEngine, writePlanes } from './support.ts';

const size = { width: 64, height: 56 };
const every = (samples, step, first) => samples.filter((_, at) => at % step === first);

async function clean(layout, samples, settings) {
  const path = await writePlanes(join(scratch(), 'a.tif'), layout, [samples]);
  return (await cleaned(startEngine({ threads: 1 }), path, settings))[0];
}

/** Stores `values` over a row of grey pixels. */
function stored(samples, values, sketch = {}) {
  const box = { x: 0, y: 0, width: values.length, height: 1 };
  const { layout } = createPicture({ ...box, ...sketch }, [samples]);
  const planes = { ...box, depth: 1, channels: [Float32Array.from(values)] };
  new FloatView(layout, [0]).write(planes, { box, tile: box, frame: 0 }, samples);
  return [...samples];
}

describe('storing', () => {
  it('rounds and clamps to the sample type, and clips no float', () => {
    const twelveBits = { sampleType: { kind: 'uint', bits: 12 } };
    expect(stored(new Uint16Array(4), [-3, 1.4, 1.6, 5000], twelveBits)).toEqual([0, 1, 2, 4095]);
    expect(stored(new Int8Array(4), [-200, -1.6, -1.4, 200])).toEqual([-128, -2, -1, 127]);
    expect(stored(new Float32Array(2), [-2.5, 70_000.25])).toEqual([-2.5, 70_000.25]);
  });

  it('rounds a half float as its file will', () => {
    const half = { sampleType: { kind: 'float', bits: 16 } };
    expect(stored(new Float32Array(1), [1000.3], half)).toEqual([1000.5]);
  });

  it('loses no bits of a 32-bit sample that did not change', () => {
    const large = [4_000_000_001, 2 ** 32 - 1];
    expect(stored(Uint32Array.from(large), large)).toEqual(large);
  });

  it('keeps premultiplied colour within its alpha', () => {
    const samples = Uint8Array.of(10, 51, 10, 51);
    expect(stored(samples, [100, 300], { alpha: 'premultiplied' })).toEqual([20, 51, 51, 51]);
  });
});

describe('cleaning', () => {
  it.each([
    [1, 1],
    [3, 500],
    [500, 3],
    [37, 41],
  ])('gives back %i × %i no worse, in grey and in colour', async (width, height) => {
    for (const samples of [1, 3]) {
      const noisy = paint({ width, height, samples });
      const truth = paint({ width, height, samples, sigma: 0 });
      const given = await clean({ width, height }, noisy);
      const measured = await clean({ width, height }, noisy, { sigma: undefined });
      expect(distance(given, truth)).toBeLessThanOrEqual(
        distance(noisy, truth) * (width > 1 ? 0.7 : 1),
      );
      expect(distance(measured, truth)).toBeLessThanOrEqual(distance(noisy, truth));
    }
  });

  it.each([0, 77, 255])('leaves a picture of constant %i as it is', async (level) => {
    const flat = new Uint8Array(size.width * size.height).fill(level);
    expect(await clean(size, flat)).toEqual(flat);
    expect(await clean(size, flat, { sigma: undefined })).toEqual(flat);
  });

  it('leaves NaN and infinities in their places, and negative samples negative', async () => {
    const options = { ...size, type: Float32Array, level: (x, y) => scene(x, y) - 400 };
    const [noisy, truth] = [paint(options), paint({ ...options, sigma: 0 })];
    const odd = { 5: NaN, 700: Infinity, 2000: -Infinity };
    const result = await clean(size, Object.assign(noisy, odd));
    expect(Object.keys(odd).map((at) => result[at])).toEqual(Object.values(odd));
    for (const at of Object.keys(odd)) result[at] = truth[at];
    expect(distance(result, truth)).toBeLessThan(5);
  });

  it('leaves alpha and hidden colour alone, and lets neither change what shows', async () => {
    const isHidden = (at) => Math.floor(at / 4) % size.width < 21;
    const withHidden = (colour) =>
      paint({ ...size, samples: 4 }).map((value, at) => {
        if (at % 4 === 3) return isHidden(at) ? 0 : value;
        return isHidden(at) ? colour : value;
      });
    const visible = (samples) => samples.filter((_, at) => !isHidden(at));
    const [black, white] = [await clean(size, withHidden(0)), await clean(size, withHidden(255))];
    expect(visible(white)).toEqual(visible(black));
    expect(visible(white)).not.toEqual(visible(withHidden(255)));
    const untouched = (samples) => samples.filter((_, at) => isHidden(at) || at % 4 === 3);
    expect(untouched(white)).toEqual(untouched(withHidden(255)));
  });

  it("does not take a premultiplied picture's alpha for its detail", async () => {
    const alphas = paint({ ...size, level: () => 220, sigma: 8, seed: 9 });
    const premultiplied = (greys) =>
      Uint8Array.from([...greys].flatMap((grey, at) => [(grey * alphas[at]) / 255, alphas[at]]));
    const truth = premultiplied(paint({ ...size, sigma: 0 }));
    const result = await clean({ ...size, alpha: 'premultiplied' }, premultiplied(paint(size)));
    expect(every(result, 2, 1)).toEqual(alphas);
    expect(distance(every(result, 2, 0), every(truth, 2, 0))).toBeLessThan(3.5);
  });

  it('cleans separate channels each as if alone', async () => {
    const noisy = paint({
      ...size,
      samples: 2,
      level: (x, y, c) => (c ? scene(y, x) : scene(x, y)),
    });
    const together = await clean({ ...size, colour: 'separate', alpha: 'none' }, noisy);
    expect(every(together, 2, 1)).toEqual(await clean(size, every(noisy, 2, 1)));
  });
});
