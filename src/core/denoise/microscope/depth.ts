import type { Planes } from '../../image/planes.ts';
import { meanProduct, Raster, scoped, smooth } from '../../kernels/index.ts';
import { removeTrail } from '../../noise/defects/trail.ts';
import type { KnownNoise } from '../../noise/model.ts';

/** Two slices help each other if what they differ by is under this share of their noise. */
const MOST_CHANGE = 0.5;

/** Whether two neighbouring slices of a z-stack, as the frames of `pair`, are alike under their noise. */
export function slicesAgree(pair: Planes, { trail }: KnownNoise): boolean {
  const [samples] = (trail ? removeTrail(pair, trail) : pair).channels;
  const size = { ...pair, depth: 1 };
  return scoped(() => {
    const [one, other] = [samples, samples.subarray(samples.length / 2)].map((each) =>
      Raster.from(each, size),
    );
    const difference = new Raster(size).mix(1, one, -1, other);
    const detail = one.mix(1, one, 1, other);
    detail.mix(1, detail, -1, smooth(other, detail, 8));
    // A blur this narrow keeps most of a specimen, and 0.08 of the variance of white noise.
    const [change, shown] = [difference, detail].map((raster) =>
      meanProduct(smooth(other, raster, 1), other),
    );
    const noise = (meanProduct(difference, difference) - change) / 0.92;
    return change - 0.08 * noise < MOST_CHANGE * Math.min(noise, shown - 0.08 * noise);
  });
}
