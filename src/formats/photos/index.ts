import type { Decoder, Format, Order, Samples } from '../picture.ts';
import { encodeAvif, readAvif } from './avif.ts';
import { encodeJpeg, readJpeg } from './jpeg.ts';
import { encodePng, readPng } from './png.ts';
import { encodeWebp, readWebp } from './webp.ts';

export type PhotoFormat = Exclude<Format, 'tiff'>;

/** A format of single pictures. sharp codes the pixels, and we see to everything around them. */
interface Photo {
  readonly read: (file: Buffer) => Promise<Decoder>;
  /** The pieces of the new file. */
  readonly encode: (samples: Samples, order: Order) => Promise<Buffer[]>;
  /** What it can hold. Bit depths rise; those under 8 are for grey without alpha. */
  readonly bitDepths: readonly number[];
  readonly colours: readonly string[];
  readonly holdsAlpha: boolean;
  readonly holdsIptc: boolean;
  /** Otherwise only the EXIF can say it. */
  readonly holdsDensity: boolean;
  readonly maxSide: number;
}

export const PHOTOS: Record<PhotoFormat, Photo> = {
  png: {
    read: readPng,
    encode: encodePng,
    bitDepths: [1, 2, 4, 8, 16],
    colours: ['grey', 'rgb'],
    holdsAlpha: true,
    holdsIptc: true,
    holdsDensity: true,
    maxSide: 1_000_000,
  },
  jpeg: {
    read: readJpeg,
    encode: encodeJpeg,
    bitDepths: [8],
    colours: ['grey', 'rgb', 'cmyk'],
    holdsAlpha: false,
    holdsIptc: true,
    holdsDensity: true,
    maxSide: 65_500,
  },
  webp: {
    read: readWebp,
    encode: encodeWebp,
    bitDepths: [8],
    colours: ['rgb'],
    holdsAlpha: true,
    holdsIptc: false,
    holdsDensity: false,
    maxSide: 16_383,
  },
  avif: {
    read: readAvif,
    encode: encodeAvif,
    bitDepths: [8, 10, 12],
    colours: ['rgb'],
    holdsAlpha: true,
    holdsIptc: false,
    holdsDensity: false,
    maxSide: 16_384,
  },
};
