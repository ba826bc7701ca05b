// Between the benchmarks' images and the core's planes.
import type { Planes } from '../../src/core/image/planes.ts';
import type { Image } from './images.ts';
import type { Bits, Clean } from './noise-trials.ts';
import { paint } from './sensors.ts';
import { runCases } from './trial.ts';

/** Through the command line, with these flags. */
export function cleanWith(flags: readonly string[]): Clean {
  return async (planes, bits) => {
    const noisy = toImage(planes, bits);
    const { cases } = await runCases([{ name: 'noisy', noisy, truth: noisy }], flags);
    return toPlanes(cases[0].result);
  };
}

export function toImage({ width, height, channels }: Planes, bits: Bits): Image {
  const count = channels.length;
  const plane = new { 8: Uint8Array, 16: Uint16Array, 32: Float32Array }[bits](
    width * height * count,
  );
  for (let at = 0; at < plane.length; at++)
    plane[at] = channels[at % count][Math.floor(at / count)];
  return { width, height, planes: [plane] };
}

export function toPlanes({ width, height, planes: [plane] }: Image): Planes {
  const count = plane.length / (width * height);
  return paint({ width, height }, (x, y, _, c) => plane[(y * width + x) * count + c], count);
}
