import type { Layout, Samples } from '../picture.ts';
import { bytesOf } from '../samples.ts';
import { withColour } from './colour.ts';
import { Directory } from './directory.ts';
import { withBlocks } from './metadata.ts';
import { plainStorage } from './plan.ts';
import { CLASSIC_HEADER_BYTES, serialiseDirectory, serialiseHeader } from './serialise.ts';
import { withExtents, withStorage } from './storage-tags.ts';
import { contiguousExtents } from './storage.ts';

/** sharp takes raw samples neither as CMYK nor with a profile, but it takes them as a TIFF. */
export function tiffInMemory(layout: Layout, samples: Samples, icc?: Uint8Array): Buffer {
  const flavour = { littleEndian: true, big: false };
  const storage = plainStorage(layout, true);
  const tags = withStorage(
    withBlocks(withColour(new Directory(true), layout), { icc, channels: [] }),
    storage,
  );
  const directory = withExtents(tags, contiguousExtents(storage, CLASSIC_HEADER_BYTES));
  const offset = CLASSIC_HEADER_BYTES + samples.byteLength;
  return Buffer.concat([
    serialiseHeader(flavour, offset),
    bytesOf(samples),
    serialiseDirectory(directory, { flavour, offset, next: 0 }),
  ]);
}
