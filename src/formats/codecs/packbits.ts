import { overflowing } from '../image/limits.ts';

const MAX_RUN = 128;

/** Returns how many bytes it wrote. */
export function decodePackBits(input: Uint8Array, output: Uint8Array): number {
  let written = 0;
  // A last byte on its own is padding.
  for (let read = 0; read + 1 < input.length;) {
    const header = input[read++];
    if (header === 128) continue;
    const length = header < 128 ? Math.min(header + 1, input.length - read) : 257 - header;
    if (written + length > output.length) throw overflowing();
    if (header < 128) output.set(input.subarray(read, (read += length)), written);
    else output.fill(input[read++], written, written + length);
    written += length;
  }
  return written;
}

/** No run may cross the end of a row. */
export function encodePackBits(input: Uint8Array, rowBytes: number): Uint8Array {
  const output = new Uint8Array(
    input.length + (input.length / rowBytes) * Math.ceil(rowBytes / MAX_RUN + 1),
  );
  let written = 0;
  for (let start = 0; start < input.length;) {
    const limit = Math.min(start + MAX_RUN, start - (start % rowBytes) + rowBytes);
    const runsAt = (at: number): boolean =>
      at + 2 < limit && input[at] === input[at + 1] && input[at] === input[at + 2];
    let end = start + 1;
    if (runsAt(start)) {
      while (end < limit && input[end] === input[start]) end++;
      output[written++] = 257 - (end - start);
      output[written++] = input[start];
    } else {
      while (end < limit && !runsAt(end)) end++;
      output[written++] = end - start - 1;
      output.set(input.subarray(start, end), written);
      written += end - start;
    }
    start = end;
  }
  return output.subarray(0, written);
}
