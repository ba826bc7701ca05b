import { avif } from './avif/index.ts';
import { czi } from './czi/index.ts';
import { deltaVision } from './deltavision/index.ts';
import { dng } from './dng/index.ts';
import { fits } from './fits/index.ts';
import { heic } from './heic/index.ts';
import type { Format } from './image/format.ts';
import { jpeg } from './jpeg/index.ts';
import { lif } from './lif/index.ts';
import { mrc } from './mrc/index.ts';
import { nd2 } from './nd2/index.ts';
import { npy } from './npy/index.ts';
import { png } from './png/index.ts';
import { raw } from './raw/index.ts';
import { tiff } from './tiff/index.ts';
import { webp } from './webp/index.ts';
import { zarr } from './zarr/index.ts';

/** The first that recognises a file reads it, so formats that are built on TIFF come before it. */
export const FORMATS: readonly Format[] = [
  // One to a line.
  raw,
  tiff,
  png,
  jpeg,
  webp,
  avif,
  heic,
  czi,
  nd2,
  lif,
  fits,
  npy,
  deltaVision,
  mrc,
  zarr,
  dng,
];
