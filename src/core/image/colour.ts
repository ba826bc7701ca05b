import { createPlanes, type Planes } from './planes.ts';
import { addScaled } from './arithmetic.ts';

/** Rotates channels into brightness and colour differences. White noise keeps its σ. */
export function toOpponent(planes: Planes): Planes {
  return mix(planes, (to, from) => cosineBasis(to, from, planes.channels.length));
}

export function fromOpponent(planes: Planes): Planes {
  return mix(planes, (to, from) => cosineBasis(from, to, planes.channels.length));
}

/** The orthonormal DCT of `size` points. */
export function cosineBasis(frequency: number, place: number, size: number): number {
  const norm = Math.sqrt((frequency === 0 ? 1 : 2) / size);
  return norm * Math.cos((Math.PI * frequency * (place + 0.5)) / size);
}

function mix(planes: Planes, weight: (to: number, from: number) => number): Planes {
  if (planes.channels.length === 1) return planes;
  const mixed = createPlanes(planes, planes.channels.length);
  mixed.channels.forEach((target, to) => {
    planes.channels.forEach((source, from) => addScaled(target, source, weight(to, from)));
  });
  return mixed;
}
