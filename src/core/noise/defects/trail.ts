// A photomultiplier's amplifier spreads each pulse over the next pixels of the row. The trail is
// how much of a sample the one before it foretells, and the one before that.
import { mapChannels } from '../../image/arithmetic.ts';
import type { Planes } from '../../image/planes.ts';

export type Trail = readonly [number, number];

/** What the detector would have given with no trail. Its noise is white, and its means the same. */
export function removeTrail(planes: Planes, [first, second]: Trail): Planes {
  const scale = 1 / (1 - first - second);
  return mapChannels(planes, (samples) => {
    const pulses = new Float32Array(samples.length);
    for (let start = 0; start < samples.length; start += planes.width) {
      let [last, earlier] = [samples[start], samples[start]];
      for (let at = start; at < start + planes.width; at++) {
        pulses[at] = scale * (samples[at] - first * last - second * earlier);
        earlier = last;
        last = samples[at];
      }
    }
    return pulses;
  });
}

/** Undoes `removeTrail` in place, so that the result is as sharp as the original, and lies on it. */
export function restoreTrail({ width, channels }: Planes, [first, second]: Trail): void {
  const scale = 1 - first - second;
  for (const samples of channels) {
    for (let start = 0; start < samples.length; start += width) {
      let [last, earlier] = [samples[start], samples[start]];
      for (let at = start; at < start + width; at++) {
        const value = scale * samples[at] + first * last + second * earlier;
        earlier = last;
        samples[at] = last = value;
      }
    }
  }
}
