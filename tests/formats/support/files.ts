import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { fromHalf } from '../../../src/core/image/half-float.ts';
import { Random } from '../../../src/core/random.ts';
import { bytesOf } from '../../../src/formats/image/samples.ts';
import {
  createPicture,
  createSamples,
  type Layout,
  type LayoutSketch,
  type Metadata,
  type OpenOptions,
  openPicture,
  type Samples,
  type SampleType,
  writePicture,
} from '../../../src/formats/index.ts';
import type { Directory } from '../../../src/formats/metadata/directory.ts';
import { completeExif } from '../../../src/formats/metadata/exif.ts';
import { planAnew } from '../../../src/formats/tiff/plan.ts';
import type { Storage } from '../../../src/formats/tiff/storage.ts';

export const UINT8: SampleType = { kind: 'uint', bits: 8 };
export const UINT16: SampleType = { kind: 'uint', bits: 16 };

/** Gives paths in a folder that is removed after the test file has run. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'kindred-formats-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (...names: string[]) => join(folder, ...names);
}

/** Any values of the type, in short runs, which give a compressor something to find. */
export function randomSamples(type: SampleType, length: number, seed = 1): Samples {
  const random = new Random(seed);
  const draw = () => {
    if (type.kind !== 'float') return random.below(2 ** type.bits);
    return type.bits === 16 ? fromHalf(random.below(2 ** 16)) : 1000 * random.normal();
  };
  const samples = createSamples(type, length);
  for (let at = 0; at < length; at++)
    samples[at] = at && random.below(3) ? samples[at - 1] : draw();
  return samples;
}

export function samplePicture(sketch: Partial<Layout> = {}, metadata: Partial<Metadata> = {}) {
  const {
    width = 24,
    height = 16,
    samplesPerPixel = 3,
    sampleType = UINT8,
    planeCount = 1,
  } = sketch;
  const length = width * height * samplesPerPixel;
  const planes = Array.from({ length: planeCount }, (_, at) =>
    randomSamples(sampleType, length, at),
  );
  return createPicture({ ...sketch, width, height, sampleType }, planes, metadata);
}

export async function write(
  path: string,
  sketch: LayoutSketch,
  planes: Samples[],
  metadata: Partial<Metadata> = {},
) {
  await writePicture(createPicture(sketch, planes, metadata), path, { overwrite: true });
  return path;
}

interface TiffRecipe {
  storage?: Partial<Storage>;
  big?: boolean;
  directories?: 'all' | 'first';
  edit?: (tags: Directory, position: number) => Directory;
}

/** A TIFF with any storage and any tags, as some other program might have left it. */
export async function craftTiff(path: string, picture = samplePicture(), recipe: TiffRecipe = {}) {
  const { storage, big = false, directories = 'all', edit = (tags) => tags } = recipe;
  const exif =
    storage?.littleEndian === false
      ? Buffer.from('MM\0*\0\0\0\x08\0\0\0\0\0\0')
      : picture.metadata.exif;
  const metadata = {
    ...picture.metadata,
    exif: await completeExif({ exif, channels: [] }, picture.layout.orientation),
  };
  const plain = await planAnew(path, { ...picture, metadata, warn: () => {} });
  const plan = () => ({
    ...plain,
    big,
    directories,
    storage: { ...plain.storage, ...storage },
    tagsAt: async (position: number) => edit(await plain.tagsAt(position), position),
  });
  // An earlier one may pass for a RAW file, which nothing overwrites.
  rmSync(path, { force: true });
  await writePicture(
    { ...picture, origin: { ...picture.origin, parts: { plan, suits: () => true } } },
    path,
    {
      overwrite: true,
    },
  );
  return path;
}

export async function readAll(path: string, options: OpenOptions = {}) {
  const picture = await openPicture(path, { series: options.series });
  try {
    const planes: Samples[] = [];
    while (planes.length < picture.layout.planeCount)
      planes.push(await picture.readPlane(planes.length));
    return { ...picture, planes };
  } finally {
    await picture.close();
  }
}

/** Codes the samples anew, as if they had been cleaned. Returns the writer's warnings. */
export async function copy(from: string, to: string) {
  const picture = await openPicture(from);
  const cleaned = { ...picture, origin: { ...picture.origin, fileHolding: undefined } };
  return writePicture(cleaned, to, { overwrite: true }).finally(() => picture.close());
}

export function editFile(path: string, edit: (bytes: Buffer) => Buffer) {
  writeFileSync(path, edit(readFileSync(path)));
  return path;
}

/** Comparing long arrays element by element is slow, and so is printing them. */
export function sameBytes(a: ArrayBufferView | undefined, b: ArrayBufferView | undefined) {
  return a !== undefined && b !== undefined && bytesOf(a).equals(bytesOf(b));
}

export function meanOf(values: ArrayLike<number>) {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at];
  return sum / values.length;
}
