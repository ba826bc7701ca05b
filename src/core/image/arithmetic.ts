import type { Planes } from './planes.ts';

export function mapChannels(
  planes: Planes,
  change: (samples: Float32Array, channel: number) => Float32Array,
): Planes {
  return { ...planes, channels: planes.channels.map(change) };
}

export function withoutChannels(planes: Planes, numbers: readonly number[]): Planes {
  return { ...planes, channels: planes.channels.filter((_, at) => !numbers.includes(at)) };
}

/** factor·samples + shift. */
export function rescale(samples: Float32Array, factor: number, shift = 0): Float32Array {
  const scaled = new Float32Array(samples.length);
  for (let at = 0; at < scaled.length; at++) scaled[at] = factor * samples[at] + shift;
  return scaled;
}

/** Changes `target`, and returns it. */
export function addScaled(
  target: Float32Array,
  source: Float32Array,
  factor: number,
): Float32Array {
  for (let at = 0; at < target.length; at++) target[at] += factor * source[at];
  return target;
}

export function subtract(planes: Planes, other: Planes): Planes {
  return mapChannels(planes, (samples, channel) =>
    addScaled(samples.slice(), other.channels[channel], -1),
  );
}
