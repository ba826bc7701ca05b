import { isUtf8 } from 'node:buffer';

/** `mark` is ASCII, or bytes written as `\xNN`. */
export function hasMark(bytes: Buffer, mark: string, offset = 0): boolean {
  return bytes.toString('latin1', offset, offset + mark.length) === mark;
}

export function latin1(text: string): Buffer {
  return Buffer.from(text, 'latin1');
}

export function uintBE(value: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  bytes.writeUIntBE(value, 0, length);
  return bytes;
}

export function uintLE(value: number, length: number): Buffer {
  return uintBE(value, length).reverse();
}

/** Up to the first NUL. Older programs write Latin-1 (the µ of µm) where newer ones write UTF-8. */
export function decodeText(bytes: Buffer): string {
  const end = bytes.indexOf(0);
  const text = end < 0 ? bytes : bytes.subarray(0, end);
  return text.toString(isUtf8(text) ? 'utf8' : 'latin1');
}

/** Many containers start each record at an even offset. */
export function padToEven(length: number): number {
  return length + (length % 2);
}

export function lengthOf(parts: readonly Buffer[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}
