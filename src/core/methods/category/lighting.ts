import type { Raster } from '../../kernels/index.ts';

const REACH = 6;
/** Not all of it, since how bright a place is also tells what it shows. */
const SHARE = 0.6;

/** Takes most of the local mean from each frame, so that patches match under different light. */
export function dimLevels(frames: Raster): Raster {
  const { width, height, depth, stride, values } = frames;
  const [across, levels] = [0, 1].map(() => new Float32Array(stride * height));
  for (let z = 0; z < depth; z++) {
    const frame = values.subarray(z * levels.length, (z + 1) * levels.length);
    for (let y = 0; y < height; y++) {
      smoothLine(frame, across, { start: y * stride, step: 1, length: width });
    }
    for (let x = 0; x < width; x++) {
      smoothLine(across, levels, { start: x, step: stride, length: height });
    }
    for (let at = 0; at < frame.length; at++) frame[at] -= SHARE * levels[at];
  }
  return frames;
}

/** A running mean, which is shorter at the ends. */
function smoothLine(
  from: Float32Array,
  to: Float32Array,
  { start, step, length }: { start: number; step: number; length: number },
): void {
  for (let at = -REACH, sum = 0; at < length; at++) {
    if (at + REACH < length) sum += from[start + (at + REACH) * step];
    if (at > REACH) sum -= from[start + (at - REACH - 1) * step];
    const count = Math.min(at + REACH, length - 1) - Math.max(at - REACH, 0) + 1;
    if (at >= 0) to[start + at * step] = sum / count;
  }
}
