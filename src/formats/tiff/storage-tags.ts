import type { Directory } from '../metadata/directory.ts';
import { COMPRESSION, TAG, TYPE } from '../metadata/tags.ts';
import { PREDICTOR } from './packing.ts';
import type { Extents, Storage } from './storage.ts';

export const SAMPLE_KINDS = ['uint', 'int', 'float'] as const;

function extentTags(tiled: boolean): [offsets: number, byteCounts: number] {
  return tiled ? [TAG.tileOffsets, TAG.tileByteCounts] : [TAG.stripOffsets, TAG.stripByteCounts];
}

export function extentsOf(directory: Directory): Extents {
  const [offsets, byteCounts] = extentTags(directory.has(TAG.tileOffsets)).map((code) =>
    directory.numbers(code),
  );
  return { offsets, byteCounts };
}

/** The tags that say how samples are stored, which a writer must state anew. */
export const STORAGE_TAGS: readonly number[] = [
  TAG.width,
  TAG.height,
  TAG.bitsPerSample,
  TAG.compression,
  TAG.samplesPerPixel,
  TAG.rowsPerStrip,
  TAG.planarConfiguration,
  TAG.predictor,
  TAG.tileWidth,
  TAG.tileHeight,
  TAG.sampleFormat,
  TAG.fillOrder,
  ...extentTags(false),
  ...extentTags(true),
];

/** States `storage` in a directory. A tag that is right already, if only by default, is let be. */
export function withStorage(directory: Directory, storage: Storage): Directory {
  const { samplesPerPixel, sampleType, tiled } = storage;
  const each = (value: number): number[] => Array<number>(samplesPerPixel).fill(value);
  let result = directory.without(...(tiled ? [TAG.rowsPerStrip] : [TAG.tileWidth, TAG.tileHeight]));
  const state = (code: number, type: number, values: number[], byDefault?: number): void => {
    const isDefault = !result.has(code) && values[0] === byDefault;
    if (!isDefault && result.numbers(code).join() !== values.join())
      result = result.withNumbers(code, type, values);
  };
  state(TAG.width, TYPE.long, [storage.width]);
  state(TAG.height, TYPE.long, [storage.height]);
  state(TAG.bitsPerSample, TYPE.short, each(sampleType.bits));
  state(TAG.sampleFormat, TYPE.short, each(SAMPLE_KINDS.indexOf(sampleType.kind) + 1), 1);
  state(TAG.samplesPerPixel, TYPE.short, [samplesPerPixel], 1);
  state(TAG.compression, TYPE.short, [storage.compression], COMPRESSION.none);
  state(TAG.predictor, TYPE.short, [storage.predictor], PREDICTOR.none);
  state(TAG.fillOrder, TYPE.short, [1], 1);
  if (samplesPerPixel > 1) state(TAG.planarConfiguration, TYPE.short, [storage.planar ? 2 : 1], 1);
  if (tiled) state(TAG.tileWidth, TYPE.long, [storage.chunkWidth]);
  state(tiled ? TAG.tileHeight : TAG.rowsPerStrip, TYPE.long, [storage.chunkHeight]);
  return result;
}

export function withExtents(directory: Directory, extents: Extents, big = false): Directory {
  const [offsets, byteCounts] = extentTags(directory.has(TAG.tileWidth));
  const type = big ? TYPE.long8 : TYPE.long;
  return directory
    .without(...extentTags(false), ...extentTags(true))
    .withNumbers(offsets, type, extents.offsets)
    .withNumbers(byteCounts, type, extents.byteCounts);
}
