// A camera's fixed pattern is the same in every frame, so comparing frames takes it for detail.
import { addScaled, mapChannels } from '../../image/arithmetic.ts';
import { createPlanes, type Planes } from '../../image/planes.ts';
import { type KnownNoise, typicalSigma } from '../../noise/model.ts';

/** However strong the pattern, this share of a frame's variance is taken to change. */
const LEAST_CHANGE = 0.1;

/**
 * The mean of the frames holds all of the pattern and little other noise. What `clean` takes from
 * that one image is taken from every frame. Returns them, and the noise that they still have.
 */
export function removePattern(
  noisy: Planes,
  model: KnownNoise,
  clean: (frame: Planes, model: KnownNoise) => Planes,
): { frames: Planes; model: KnownNoise } {
  const { depth } = noisy;
  const total = typicalSigma(model) ** 2;
  const pattern = Math.min((model.pattern ?? 0) ** 2, (1 - LEAST_CHANGE) * total);
  const eachFrame = (samples: Float32Array, visit: (frame: Float32Array) => void): void => {
    const area = noisy.width * noisy.height;
    for (let z = 0; z < depth; z++) visit(samples.subarray(z * area, (z + 1) * area));
  };
  const mean = createPlanes({ ...noisy, depth: 1 }, 1);
  eachFrame(noisy.channels[0], (frame) => addScaled(mean.channels[0], frame, 1 / depth));
  const changing = withVariance(model, 1, -pattern);
  const [smooth] = clean(mean, withVariance(changing, 1 / depth, pattern)).channels;
  const removed = addScaled(mean.channels[0].slice(), smooth, -1);
  const share = pattern / (pattern + (total - pattern) / depth);
  const frames = mapChannels(noisy, (samples) => samples.slice());
  eachFrame(frames.channels[0], (frame) => addScaled(frame, removed, -share));
  return { frames, model: changing };
}

/** The model of noise whose variance is factor·variance + extra, and which has no pattern. */
function withVariance(whole: KnownNoise, factor: number, extra: number): KnownNoise {
  const model = { ...whole, pattern: undefined };
  const convert = (sigma: number): number =>
    Math.sqrt(Math.max(factor * sigma ** 2 + extra, LEAST_CHANGE * factor * sigma ** 2));
  if (model.kind === 'white') return { ...model, sigma: convert(model.sigma) };
  return {
    ...model,
    curves: model.curves.map((curve) =>
      curve.map(({ level, sigma }) => ({ level, sigma: convert(sigma) })),
    ),
    photons: model.photons?.map(({ gain, offset }) => ({
      gain: factor * gain,
      offset: offset - extra / (factor * gain),
    })),
  };
}
