import { writeFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { latin1, uintLE } from '../../../src/formats/io/bytes.ts';

/** A name's prefix gives its type, as in NIS-Elements. A list's entries have no names. */
export type Tree = { [name: string]: number | string | Buffer | Tree | Tree[] };

const long = (value: number) => Buffer.concat([uintLE(value, 6)], 8);
const double = (value: number) => Buffer.from(Float64Array.of(value).buffer);
const wide = (text: string) => Buffer.from(`${text}\0`, 'utf16le');

function binary(name: string, value: Tree[string]): Buffer {
  const head = (type: number) => Buffer.concat([Buffer.of(type, name.length + 1), wide(name)]);
  if (typeof value === 'string') return Buffer.concat([head(8), wide(value)]);
  if (Buffer.isBuffer(value)) return Buffer.concat([head(9), long(value.length), value]);
  if (typeof value === 'number') {
    if (name[0] === 'b') return Buffer.concat([head(1), Buffer.of(value)]);
    return Buffer.concat(name[0] === 'd' ? [head(6), double(value)] : [head(3), uintLE(value, 4)]);
  }
  const entries = Array.isArray(value)
    ? value.map((each) => binary('', each))
    : Object.entries(value).map(([key, each]) => binary(key, each));
  const content = Buffer.concat(entries);
  const sizes = [uintLE(entries.length, 4), long(head(11).length + 12 + content.length)];
  return Buffer.concat([head(11), ...sizes, content, Buffer.alloc(8 * entries.length)]);
}

function xml(name: string, value: Tree[string]): string {
  const leaf = (type: string, text: unknown) => `<${name} runtype="${type}" value="${text}"/>`;
  if (typeof value === 'string') return leaf('CLxStringW', value);
  if (Buffer.isBuffer(value)) return leaf('CLxByteArray', value.toString('base64'));
  if (typeof value === 'number') {
    if (name[0] === 'b') return leaf('bool', value === 1);
    return leaf(name[0] === 'd' ? 'double' : 'lx_uint32', value);
  }
  const entries = Object.entries(value).map(([key, each]) =>
    xml(Array.isArray(value) ? `_0${key}` : key, each),
  );
  return `<${name} runtype="CLxListVariant">${entries.join('')}</${name}>`;
}

export interface Nd2Sketch {
  width: number;
  height: number;
  /** 16-bit, with the channels interleaved. */
  frames: Uint16Array[];
  channels: string[];
  /** Outermost first. */
  loops?: Tree[];
  compression?: number;
  version?: 2 | 3;
}

export const timeLoop = (count: number, milliseconds = 0): Tree => ({
  eType: 1,
  uLoopPars: { uiCount: count, dStart: 0, dPeriod: milliseconds, dDuration: 0 },
});

export const depthLoop = (count: number, step: number): Tree => ({
  eType: 4,
  uLoopPars: { uiCount: count, dZLow: 0, dZHigh: step * (count - 1), dZStep: step, dZHome: 0 },
});

/** Those whose names are empty are set up, but not ticked. */
export const positionLoop = (...names: string[]): Tree => ({
  eType: 2,
  pItemValid: Buffer.from(names.map((name) => Number(name !== ''))),
  uLoopPars: {
    uiCount: names.length,
    bUseZ: 0,
    Points: names.map((name, at) => ({
      dPosX: at,
      dPosY: 0,
      dPosZ: 0,
      dPFSOffset: 0,
      dPosName: name,
    })),
  },
});

export function makeNd2(path: string, sketch: Nd2Sketch) {
  const { width, height, frames, channels, loops = [], compression = 2, version = 3 } = sketch;
  const parts: Buffer[] = [];
  const map: Buffer[] = [];
  let end = 0;
  const append = (name: string, data: Buffer) => {
    // A frame's name is padded so that its pixels begin a page of memory later.
    const padded = Buffer.concat([latin1(name)], name.startsWith('ImageData') ? 4072 : name.length);
    const head = [latin1('\xda\xce\xbe\x0a'), uintLE(padded.length, 4), long(data.length)];
    parts.push(...head, padded, data);
    map.push(latin1(name), long(end), long(data.length));
    end += 16 + padded.length + data.length;
  };
  const describe = (name: string, frame: string, root: string, tree: Tree) =>
    version === 3
      ? append(`${name}LV${frame}!`, binary(root, tree))
      : append(`${name}${frame}!`, Buffer.from(`<variant>${xml('no_name', tree)}</variant>`));

  append('ND2 FILE SIGNATURE CHUNK NAME01!', Buffer.concat([latin1(`Ver${version}.0`)], 64));
  // Rows are padded to four bytes.
  const used = 2 * width * channels.length;
  const rowBytes = 4 * Math.ceil(used / 4);
  frames.forEach((frame, index) => {
    const bytes = Buffer.from(frame.buffer, frame.byteOffset, frame.byteLength);
    const rows = Buffer.concat(
      Array.from({ length: height }, (_, y) =>
        Buffer.concat([bytes.subarray(y * used, (y + 1) * used)], rowBytes),
      ),
    );
    const stored = compression === 0 ? deflateSync(rows) : rows;
    append(`ImageDataSeq|${index}!`, Buffer.concat([double(250 * index), stored]));
  });
  describe('ImageAttributes', '', 'SLxImageAttributes', {
    uiWidth: width,
    uiWidthBytes: rowBytes,
    uiHeight: height,
    uiComp: channels.length,
    uiBpcInMemory: 16,
    uiBpcSignificant: 16,
    uiSequenceCount: frames.length,
    uiTileWidth: width,
    uiTileHeight: height,
    eCompression: compression,
    dCompressionParam: 0,
    ePixelType: 1,
    uiVirtualComponents: channels.length,
  });
  if (loops.length > 0) {
    const nested = loops.reduceRight((inner, outer) => ({ ...outer, ppNextLevelEx: [inner] }));
    describe('ImageMetadata', '', 'SLxExperiment', nested);
  }
  const planes = channels.map((name, at) => [
    `a${at}`,
    { uiCompCount: 1, uiColor: 0xff << (8 * at), sDescription: name },
  ]);
  describe('ImageMetadataSeq', '|0', 'SLxPictureMetadata', {
    dCalibration: 0.25,
    dAspect: 1,
    bCalibrated: 1,
    sPicturePlanes: {
      uiCount: channels.length,
      uiCompCount: channels.length,
      [version === 3 ? 'sPlaneNew' : 'sPlane']: Object.fromEntries(planes),
    },
  });
  const last = [latin1('ND2 CHUNK MAP SIGNATURE 0000001!'), long(end)];
  append('ND2 FILEMAP SIGNATURE NAME 0001!', Buffer.concat([...map.slice(3), ...last]));
  writeFileSync(path, Buffer.concat(parts));
  return path;
}
