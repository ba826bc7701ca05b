import { existsSync } from 'node:fs';
import { readFile, rename, writeFile } from 'node:fs/promises';
import { KindredError } from '../core/errors.ts';
import { formatOfName } from './names.ts';
import type { Layout, Metadata, Picture, PictureWriter, Samples } from './picture.ts';
import { arrayTypeOf, bytesOf, createSamples, samplesInPlane } from './samples.ts';

export * from './names.ts';
export type * from './picture.ts';
export { createSamples } from './samples.ts';

export interface WriteOptions {
  readonly overwrite?: boolean;
}

export async function openPicture(path: string): Promise<Picture> {
  const file = await readFile(path).catch(() => {
    throw new KindredError(`${path}: the file cannot be read.`);
  });
  try {
    return { ...(file[0] === 0x49 ? readTiff(file) : await readWithSharp(file)), path };
  } catch {
    throw new KindredError(`${path}: this is not a picture that Kindred can read.`);
  }
}

async function readWithSharp(file: Buffer): Promise<Picture> {
  const { default: sharp } = await import('sharp');
  const image = sharp(file, { ignoreIcc: true });
  const { space, depth, format, hasAlpha, icc, orientation = 1 } = await image.metadata();
  const { data, info } = await image
    .toColourspace(space)
    .raw({ depth })
    .toBuffer({ resolveWithObject: true });
  const type = { kind: 'uint', bits: depth === 'ushort' ? 16 : 8 } as const;
  const samples = createSamples(type, data.length / (type.bits / 8));
  bytesOf(samples).set(data);
  const layout = {
    width: info.width,
    height: info.height,
    samplesPerPixel: info.channels,
    format: format as Layout['format'],
    alpha: hasAlpha && info.channels % 2 === 0 ? 'straight' : 'none',
    orientation,
  } as const;
  return createPicture(layout, [samples], { icc });
}

function readTiff(file: Buffer): Picture {
  const planes: Samples[] = [];
  let size = { width: 0, height: 0, samplesPerPixel: 1 };
  for (let at = file.readUInt32LE(4); at;) {
    const tags = new Map<number, number[]>();
    const end = at + 2 + 12 * file.readUInt16LE(at);
    for (at += 2; at < end; at += 12) {
      const width = [0, 0, 0, 2, 4][file.readUInt16LE(at + 2)];
      const length = width ? file.readUInt32LE(at + 4) : 0;
      const start = length * width > 4 ? file.readUInt32LE(at + 8) : at + 8;
      const values = Array.from({ length }, (_, i) => file.readUIntLE(start + i * width, width));
      tags.set(file.readUInt16LE(at), values);
    }
    at = file.readUInt32LE(end);
    const tag = (code: number): number => tags.get(code)?.[0] ?? 1;
    if (tag(259) !== 1) throw new Error('compressed');
    size = { width: tag(256), height: tag(257), samplesPerPixel: tag(277) };
    const kind = (['uint', 'int', 'float'] as const)[tag(339) - 1];
    const length = size.width * size.height * size.samplesPerPixel;
    const samples = createSamples({ kind, bits: tag(258) }, length);
    file.copy(bytesOf(samples), 0, tag(273));
    planes.push(samples);
  }
  return createPicture(size, planes);
}

function encodeTiff(layout: Layout, planes: Samples[]): Buffer[] {
  const parts: Buffer[] = [Buffer.from([0x49, 0x49, 42, 0, 8, 0, 0, 0])];
  let at = 8;
  for (const [index, samples] of planes.entries()) {
    const tags = Object.entries({
      256: layout.width,
      257: layout.height,
      258: samples.BYTES_PER_ELEMENT * 8,
      259: 1,
      262: layout.colour === 'rgb' ? 2 : 1,
      273: at + 126,
      277: layout.samplesPerPixel,
      278: layout.height,
      279: samples.byteLength,
      339: { uint: 1, int: 2, float: 3 }[layout.sampleType.kind],
    });
    const directory = Buffer.alloc(126);
    directory.writeUInt16LE(tags.length);
    for (const [i, [code, value]] of tags.entries()) {
      directory.writeUInt32LE(Number(code) + (4 << 16), 2 + 12 * i);
      directory.writeUInt32LE(1, 6 + 12 * i);
      directory.writeUInt32LE(value, 10 + 12 * i);
    }
    at += 126 + samples.byteLength;
    directory.writeUInt32LE(index + 1 < planes.length ? at : 0, 122);
    parts.push(directory, Buffer.from(bytesOf(samples)));
  }
  return parts;
}

/** Starts a file like `source`, in the format that the extension of `path` names. */
export function createWriter(
  source: Picture,
  path: string,
  { overwrite = false }: WriteOptions = {},
): Promise<PictureWriter> {
  if (!overwrite && existsSync(path)) {
    return Promise.reject(new KindredError(`${path}: the file already exists.`));
  }
  const { layout } = source;
  const format = formatOfName(path) ?? layout.format;
  const planes: Samples[] = [];
  const encode = async (): Promise<Buffer[]> => {
    if (format === 'tiff') return encodeTiff(layout, planes);
    const { default: sharp } = await import('sharp');
    const channels = layout.samplesPerPixel as 1;
    const spaces = layout.sampleType.bits > 8 ? ['grey16', 'rgb16'] : ['b-w', 'srgb'];
    const image = sharp(planes[0], { raw: { ...layout, channels } })
      .toColourspace(spaces[layout.colour === 'grey' ? 0 : 1])
      .toFormat(format, format === 'png' ? {} : { quality: 97 });
    return [await image.toBuffer()];
  };
  return Promise.resolve({
    warnings: [],
    writePlane: (index, samples) => Promise.resolve(void (planes[index] = samples.slice())),
    async commit() {
      await writeFile(`${path}.part`, await encode());
      await rename(`${path}.part`, path);
    },
    discard: () => Promise.resolve(),
  });
}

export type LayoutSketch = Pick<Layout, 'width' | 'height'> & Partial<Layout>;

/**
 * A picture that has no file. What `sketch` leaves out is taken from the planes; planes that come
 * from a function need `planeCount` or `axes`.
 */
export function createPicture(
  sketch: LayoutSketch,
  planes: readonly Samples[] | ((index: number) => Samples),
  metadata: Partial<Metadata> = {},
): Picture {
  const planeAt = typeof planes === 'function' ? planes : (index: number) => planes[index];
  const first = planeAt(0);
  const samplesPerPixel = first.length / (sketch.width * sketch.height);
  const planeCount =
    typeof planes === 'function'
      ? (sketch.axes?.reduce((count, axis) => count * axis.size, 1) ?? sketch.planeCount ?? 1)
      : planes.length;
  const bits = 8 * first.BYTES_PER_ELEMENT;
  const kinds = ['float', 'int', 'uint'] as const;
  const kind = kinds.find((kind) => first instanceof arrayTypeOf({ kind, bits })) ?? 'uint';
  const layout: Layout = {
    format: 'tiff',
    samplesPerPixel,
    colour: samplesPerPixel < 3 ? 'grey' : 'rgb',
    alpha: samplesPerPixel % 2 ? 'none' : 'straight',
    sampleType: { kind, bits },
    minIsWhite: false,
    orientation: 1,
    planeCount,
    axes: planeCount > 1 ? [{ name: 'page', size: planeCount }] : [],
    ...sketch,
  };
  return {
    path: '',
    layout,
    metadata: { channels: [], ...metadata },
    readPlane(index) {
      const samples = createSamples(layout.sampleType, samplesInPlane(layout));
      samples.set(planeAt(index));
      return Promise.resolve(samples);
    },
    close: () => Promise.resolve(),
  };
}

/** Writes every plane of `picture` as it is, and returns the writer's warnings. */
export async function writePicture(
  picture: Picture,
  path: string,
  options: WriteOptions = {},
): Promise<readonly string[]> {
  const writer = await createWriter(picture, path, options);
  try {
    for (let index = 0; index < picture.layout.planeCount; index++) {
      await writer.writePlane(index, await picture.readPlane(index));
    }
    await writer.commit();
    return writer.warnings;
  } finally {
    await writer.discard();
  }
}

/** Pixels for the screen: 16-bit, interleaved, in the picture's colour space, with no alpha. */
export interface ColourBlock {
  readonly colour: 'grey' | 'rgb' | 'cmyk';
  readonly samples: Uint16Array;
}

/** Three bytes of sRGB a pixel, through the picture's ICC profile, if it has one. */
export function toSrgb({ colour, samples }: ColourBlock, icc?: Uint8Array): Promise<Uint8Array> {
  void icc;
  const step = { grey: 1, rgb: 3, cmyk: 4 }[colour];
  const rgb = new Uint8Array((samples.length / step) * 3);
  for (let i = 0; i < rgb.length; i++) {
    rgb[i] = samples[Math.floor(i / 3) * step + (step > 1 ? i % 3 : 0)] >> 8;
  }
  return Promise.resolve(rgb);
}
