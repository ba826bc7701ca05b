import { allocate, floats, roundUp, scoped, wasm } from './runtime.ts';

export interface Dithering {
  readonly width: number;
  /** Where the frame starts in the image. */
  readonly origin: { readonly x: number; readonly y: number };
  /** 0 to 1, and shifts every draw. */
  readonly phase: number;
  /** Samples are left alone if they differ by this much from the next, or from the one below. */
  readonly flat: number;
}

/** Rounds the flat parts of one frame up or down at random, in place, so that means are kept. */
export function ditherFrame(
  samples: Float32Array,
  { width, origin, phase, flat }: Dithering,
): void {
  const [height, stride] = [samples.length / width, roundUp(width + 1, 4)];
  scoped(() => {
    const rows = [allocate(stride), allocate(stride)];
    const load = (y: number): void =>
      floats.set(samples.subarray(y * width, (y + 1) * width), rows[y & 1] / 4);
    load(0);
    for (let y = 0; y < height; y++) {
      const next = Math.min(y + 1, height - 1);
      load(next);
      const row = rows[y & 1];
      wasm.ditherRow(row, rows[next & 1], width, origin.x, origin.y + y, phase, flat);
      samples.set(floats.subarray(row / 4, row / 4 + width), y * width);
    }
  });
}
