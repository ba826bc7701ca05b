import { type Channels, Raster, scoped } from '../kernels/index.ts';
import type { Planes } from './planes.ts';

/** Copies planes into kernel memory for `work`, copies its result out, and frees the rest. */
export function viaRasters(planes: Planes, work: (channels: Channels) => Channels): Planes {
  return scoped(() => {
    const result = work(toRasters(planes));
    const { width, height, depth } = result[0];
    return { width, height, depth, channels: result.map((raster) => raster.toSamples()) };
  });
}

export function toRasters(planes: Planes): Channels {
  return planes.channels.map((samples) => Raster.from(samples, planes));
}
