/** From black to this red, green and blue. */
export function rampTo(colour: ArrayLike<number>): Uint8Array {
  return Uint8Array.from({ length: 768 }, (_, at) =>
    Math.round((colour[at >> 8] * (at % 256)) / 255),
  );
}
