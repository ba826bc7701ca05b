import type { Layout, Samples } from '../image/picture.ts';
import { bytesOf } from '../image/samples.ts';
import { Directory } from '../metadata/directory.ts';
import {
  CLASSIC_HEADER_BYTES,
  serialiseDirectory,
  serialiseHeader,
} from '../metadata/serialise.ts';
import { PHOTOMETRIC, TAG, TYPE } from '../metadata/tags.ts';

/**
 * sharp takes raw samples neither as CMYK nor with a profile, but it takes them as a TIFF. They
 * are unsigned, and have no alpha.
 */
export function tiffInMemory(layout: Layout, samples: Samples, icc?: Uint8Array): Buffer {
  const { width, height, samplesPerPixel, sampleType, colour } = layout;
  const flavour = { littleEndian: true, big: false };
  const photometric = PHOTOMETRIC[colour === 'rgb' || colour === 'cmyk' ? colour : 'minIsBlack'];
  const plain = new Directory(true)
    .withNumbers(TAG.width, TYPE.long, [width])
    .withNumbers(TAG.height, TYPE.long, [height])
    .withShorts(TAG.samplesPerPixel, samplesPerPixel)
    .withShorts(TAG.bitsPerSample, ...Array<number>(samplesPerPixel).fill(sampleType.bits))
    .withShorts(TAG.photometric, photometric)
    .withNumbers(TAG.rowsPerStrip, TYPE.long, [height])
    .withNumbers(TAG.stripOffsets, TYPE.long, [CLASSIC_HEADER_BYTES])
    .withNumbers(TAG.stripByteCounts, TYPE.long, [samples.byteLength]);
  const directory = icc ? plain.withBytes(TAG.icc, TYPE.undefined, bytesOf(icc)) : plain;
  const offset = CLASSIC_HEADER_BYTES + samples.byteLength;
  return Buffer.concat([
    serialiseHeader(flavour, offset),
    bytesOf(samples),
    serialiseDirectory(directory, { flavour, offset, next: 0 }),
  ]);
}
