import type { Rect } from '../../../core/image/planes.ts';

/** One bit for each pixel of a plane, in shared memory, so that a whole stack's masks fit. */
export type Bits = Uint8Array;

export function createBits(count: number): Bits {
  return new Uint8Array(new SharedArrayBuffer(Math.ceil(count / 8)));
}

export function setBit(bits: Bits, pixel: number): void {
  bits[pixel >>> 3] |= 1 << (pixel & 7);
}

/** A 0 or a 1 for each pixel of a part of a plane that is `width` wide. */
export function unpackBits(bits: Bits, width: number, part: Rect): Uint8Array {
  const flags = new Uint8Array(part.width * part.height);
  for (let y = 0, at = 0; y < part.height; y++) {
    const first = (part.y + y) * width + part.x;
    for (let pixel = first; pixel < first + part.width; pixel++) {
      flags[at++] = (bits[pixel >>> 3] >> (pixel & 7)) & 1;
    }
  }
  return flags;
}
