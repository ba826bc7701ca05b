import { createPlanes, type Planes } from '../../image/planes.ts';
import { mapChannels } from '../../image/arithmetic.ts';
import type { Range } from '../model.ts';

/**
 * Sets to NaN every sample that lies in a square of one constant value, such as the border that
 * registration leaves. No sensor made it. Planes without such a square are returned as they are.
 * Values within `spared` are never hidden.
 */
export function hideConstantAreas(planes: Planes, side: number, spared?: Range): Planes {
  const { width, height, depth, channels } = planes;
  if (!showsRun(channels[0], width, side)) return planes;
  const isSame = (at: number, other: number): boolean => {
    for (const samples of channels) if (samples[at] !== samples[other]) return false;
    return true;
  };
  let hidden = planes;
  // For each column, how many rows up to this one end there in the same run of `side` samples.
  const stacked = new Int32Array(width);
  for (let row = 0; row < height * depth; row++) {
    if (row % height === 0) stacked.fill(0);
    for (let x = 0, run = 0, at = row * width; x < width; x++, at++) {
      run = x > 0 && isSame(at, at - 1) ? run + 1 : 1;
      if (run < side) stacked[x] = 0;
      else stacked[x] = stacked[x] > 0 && isSame(at, at - width) ? stacked[x] + 1 : 1;
      if (stacked[x] < side) continue;
      if (spared && channels[0][at] >= spared.low && channels[0][at] <= spared.high) continue;
      if (hidden === planes) hidden = mapChannels(planes, (samples) => samples.slice());
      // The square above this one has hidden all but its last row.
      for (let up = stacked[x] === side ? side - 1 : 0; up >= 0; up--) {
        const end = at - up * width + 1;
        for (const samples of hidden.channels) samples.fill(NaN, end - side, end);
      }
    }
  }
  return hidden;
}

/** A quick look at one row in every `side`, which is enough to cross any constant square. */
function showsRun(samples: Float32Array, width: number, side: number): boolean {
  for (let row = 0; row < samples.length; row += side * width) {
    for (let at = row + 1, run = 1; at < row + width; at++) {
      run = samples[at] === samples[at - 1] ? run + 1 : 1;
      if (run >= side) return true;
    }
  }
  return false;
}

export function hideValue(samples: Float32Array, value: number): Float32Array {
  const shown = samples.slice();
  for (let at = shown.indexOf(value); at >= 0; at = shown.indexOf(value, at)) shown[at] = NaN;
  return shown;
}

export function hasGaps({ channels }: Planes): boolean {
  return channels.some((samples) => samples.includes(NaN));
}

/**
 * Fills each NaN with the mirror image of the samples beside its gap, so that a method meets
 * neither an edge nor an area without noise. A frame of nothing but NaN becomes `fallback`.
 */
export function fillGaps(planes: Planes, fallback: number): Planes {
  const { width, height, depth } = planes;
  const filled = createPlanes(planes, planes.channels.length);
  filled.channels.forEach((samples, channel) => {
    samples.set(planes.channels[channel]);
    for (let z = 0; z < depth; z++) {
      const frame = samples.subarray(z * width * height, (z + 1) * width * height);
      for (let y = 0; y < height; y++)
        fillLine(frame, { start: y * width, step: 1, length: width });
      for (let x = 0; x < width; x++) fillLine(frame, { start: x, step: width, length: height });
      if (Number.isNaN(frame[0])) frame.fill(fallback);
    }
  });
  return filled;
}

function fillLine(
  samples: Float32Array,
  { start, step, length }: { start: number; step: number; length: number },
): void {
  const at = (place: number): number => start + place * step;
  for (let first = 0; first < length; first++) {
    if (!Number.isNaN(samples[at(first)])) continue;
    let end = first;
    while (end < length && Number.isNaN(samples[at(end)])) end++;
    let after = 0;
    while (after < end - first && end + after < length && !Number.isNaN(samples[at(end + after)])) {
      after++;
    }
    for (let place = first; place < end && first + after > 0; place++) {
      const [fromStart, fromEnd] = [place - first, end - 1 - place];
      const looksBack = after === 0 || (first > 0 && fromStart <= fromEnd);
      const source = looksBack ? first - 1 - (fromStart % first) : end + (fromEnd % after);
      samples[at(place)] = samples[at(source)];
    }
    first = end;
  }
}

/** Wherever `marked` is NaN, gives `planes` the sample of `source`. */
export function copyAtGaps(planes: Planes, source: Planes, marked: Planes): void {
  planes.channels.forEach((samples, channel) => {
    const [values, marks] = [source.channels[channel], marked.channels[channel]];
    for (let at = 0; at < samples.length; at++) {
      if (Number.isNaN(marks[at])) samples[at] = values[at];
    }
  });
}
