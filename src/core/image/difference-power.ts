import { addCoarse, type Channels, Raster, scoped } from '../kernels/index.ts';
import type { Point } from './planes.ts';

/** The squared difference, summed over the channels and averaged over about 2^`octaves` pixels. */
export function differencePower(
  first: Channels,
  second: Channels,
  pooling: { readonly origin: Point; readonly octaves: number },
): Raster {
  const power = new Raster(first[0]);
  return scoped(() => {
    const [sum, difference] = [new Raster(power), new Raster(power)];
    first.forEach((raster, c) => {
      difference.mix(1, raster, -1, second[c]).multiply(difference, difference);
      sum.mix(1, sum, 1, difference);
    });
    return addCoarse(power, sum, pooling);
  });
}
