import { closeSync, openSync, writeSync } from 'node:fs';
import { latin1, uintLE } from '../../../src/formats/io/bytes.ts';

export interface SubblockSketch {
  /** The start along each dimension, or `[start, size, stored size]`. X and Y need a size. */
  extents: Record<string, number | number[]>;
  /** Or only their length, which leaves a hole in the file that reads as zeros. */
  pixels: ArrayBufferView | number;
  /** 1 is 16-bit grey. */
  pixelType?: number;
  compression?: number;
}

const long = (value: number) => Buffer.concat([uintLE(value, 6)], 8);
const signed = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer);

function segmentHeader(kind: string, length: number) {
  return Buffer.concat([Buffer.concat([latin1(kind)], 16), long(length), long(length)]);
}

function entry({ extents, pixelType = 1, compression = 0 }: SubblockSketch, position: number) {
  const dimensions = Object.entries(extents).map(([letter, extent]) => {
    const [start, size = 1, stored = size] = [extent].flat();
    return Buffer.concat([latin1(`${letter}\0\0\0`), signed(start, size, 0, stored)]);
  });
  const head = [latin1('DV'), signed(pixelType), long(position), signed(0, compression)];
  return Buffer.concat([...head, Buffer.alloc(6), signed(dimensions.length), ...dimensions]);
}

/** Zstandard's frame around one block that is not packed at all. */
export function zstandardFrame(bytes: Uint8Array) {
  const header = [latin1('\x28\xb5\x2f\xfd\xa0'), uintLE(bytes.length, 4)];
  return Buffer.concat([...header, uintLE(8 * bytes.length + 1, 3), bytes]);
}

export function makeCzi(path: string, subblocks: Iterable<SubblockSketch>, metadata = '') {
  const file = openSync(path, 'w');
  let end = 32 + 512;
  const append = (kind: string, parts: Buffer[], hole = 0) => {
    const [position, content] = [end, Buffer.concat(parts)];
    const length = 32 * Math.ceil((content.length + hole) / 32);
    const bytes = Buffer.concat([segmentHeader(kind, length), content], 32 + length - hole);
    writeSync(file, bytes, 0, bytes.length, position);
    end += 32 + length;
    return position;
  };
  const entries = Array.from(subblocks, (subblock) => {
    const { pixels } = subblock;
    const isHole = typeof pixels === 'number';
    const data = isHole ? [] : [Buffer.from(pixels.buffer, pixels.byteOffset, pixels.byteLength)];
    const listed = entry(subblock, end);
    const header = Buffer.concat(
      [signed(0, 0), long(isHole ? pixels : data[0].length), listed],
      256,
    );
    append('ZISRAWSUBBLOCK', [header, ...data], isHole ? pixels : 0);
    return listed;
  });
  const xml = Buffer.from(`<ImageDocument><Metadata>${metadata}</Metadata></ImageDocument>`);
  const described = append('ZISRAWMETADATA', [Buffer.concat([signed(xml.length)], 256), xml]);
  const listed = append('ZISRAWDIRECTORY', [
    Buffer.concat([signed(entries.length)], 128),
    ...entries,
  ]);
  end = 0;
  const version = Buffer.concat([signed(1)], 52);
  append('ZISRAWFILE', [Buffer.concat([version, long(listed), long(described)], 512)]);
  closeSync(file);
  return path;
}
