import { overflowing } from '../image/limits.ts';
import { damaged } from '../io/problems.ts';

const CLEAR = 256;
const END = 257;
const FIRST_STRING = 258;
const TABLE_SIZE = 4096;

/** TIFF widens its codes one code before it would have to. */
function codeWidth(nextCode: number): number {
  return Math.min(32 - Math.clz32(nextCode + 1), 12);
}

// Both functions are synchronous, so their tables can serve every call.
const starts = new Uint32Array(TABLE_SIZE);
const lengths = new Uint16Array(TABLE_SIZE);

/**
 * Returns how many bytes it wrote. Every string of the table has been written once already, so
 * the table only says where.
 */
export function decodeLzw(input: Uint8Array, output: Uint8Array): number {
  let [read, written, bits, bitCount] = [0, 0, 0, 0];
  let nextCode = FIRST_STRING;
  let previousLength = 0;
  for (;;) {
    const width = codeWidth(nextCode);
    for (; bitCount < width; bitCount += 8) {
      if (read === input.length) return written;
      bits = (bits << 8) | input[read++];
    }
    bitCount -= width;
    const code = (bits >>> bitCount) & ((1 << width) - 1);
    if (code === END) return written;
    if (code === CLEAR) {
      nextCode = FIRST_STRING;
      previousLength = 0;
      continue;
    }
    // Some writers get the width of the end code wrong.
    if (written === output.length && input.length - read < 2) return written;

    if (previousLength > 0 && nextCode < TABLE_SIZE) {
      starts[nextCode] = written - previousLength;
      lengths[nextCode++] = previousLength + 1;
    }
    if (code >= nextCode) throw damaged('its LZW data makes no sense');
    previousLength = code < CLEAR ? 1 : lengths[code];
    const end = written + previousLength;
    if (end > output.length) throw overflowing();
    if (code < CLEAR) output[written++] = code;
    else for (let from = starts[code]; written < end;) output[written++] = output[from++];
  }
}

const SLOT_BITS = 14;

/** A hash table. A slot holds a string's prefix code, its last byte and its own code, or 0. */
const slots = new Int32Array(2 ** SLOT_BITS);

export function encodeLzw(input: Uint8Array): Uint8Array {
  const output = new Uint8Array(Math.ceil(input.length * 1.51) + 8);
  let [written, bits, bitCount] = [0, 0, 0];
  let nextCode = FIRST_STRING;

  const put = (code: number): void => {
    // The decoder's table is one string behind ours.
    const width = codeWidth(nextCode - 1);
    bits = (bits << width) | code;
    for (bitCount += width; bitCount >= 8;) output[written++] = bits >>> (bitCount -= 8);
  };
  const clear = (): void => {
    put(CLEAR);
    slots.fill(0);
    nextCode = FIRST_STRING;
  };

  clear();
  let prefix = input[0];
  for (let read = 1; read < input.length; read++) {
    const string = (prefix << 8) | input[read];
    let slot = Math.imul(string, 0x9e3779b1) >>> (32 - SLOT_BITS);
    while (slots[slot] !== 0 && slots[slot] >>> 12 !== string) slot = (slot + 1) % slots.length;
    if (slots[slot] !== 0) {
      prefix = slots[slot] & (TABLE_SIZE - 1);
      continue;
    }
    put(prefix);
    slots[slot] = (string << 12) | nextCode++;
    if (nextCode === TABLE_SIZE - 2) clear();
    prefix = input[read];
  }
  put(prefix);
  nextCode++;
  put(END);
  if (bitCount > 0) output[written++] = bits << (8 - bitCount);
  return output.subarray(0, written);
}
