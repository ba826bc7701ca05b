import { type Channels, cloneChannels, scoped } from '../kernels/index.ts';
import type { Planes } from './planes.ts';
import { viaRasters } from './rasters.ts';

/** Rotates channels into brightness and colour differences, in place. White noise keeps its σ. */
export function rotateToOpponent(channels: Channels): Channels {
  return rotate(channels, (to, from) => cosineBasis(to, from, channels.length));
}

export function rotateFromOpponent(channels: Channels): Channels {
  return rotate(channels, (to, from) => cosineBasis(from, to, channels.length));
}

export function toOpponent(planes: Planes): Planes {
  return planes.channels.length > 1 ? viaRasters(planes, rotateToOpponent) : planes;
}

export function fromOpponent(planes: Planes): Planes {
  return planes.channels.length > 1 ? viaRasters(planes, rotateFromOpponent) : planes;
}

/** The orthonormal DCT of `size` points. */
export function cosineBasis(frequency: number, place: number, size: number): number {
  const norm = Math.sqrt((frequency === 0 ? 1 : 2) / size);
  return norm * Math.cos((Math.PI * frequency * (place + 0.5)) / size);
}

function rotate(channels: Channels, weight: (to: number, from: number) => number): Channels {
  if (channels.length === 1) return channels;
  return scoped(() => {
    const sources = cloneChannels(channels);
    return channels.map((target, to) => {
      target.mix(weight(to, 0), sources[0], weight(to, 1), sources[1]);
      for (let from = 2; from < sources.length; from++) {
        target.mix(1, target, weight(to, from), sources[from]);
      }
      return target;
    });
  });
}
