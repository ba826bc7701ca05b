import type { Size } from '../core/image/planes.ts';
import type { AvifParts } from './photos/avif.ts';
import type { JpegParts } from './photos/jpeg.ts';
import type { PngParts } from './photos/png.ts';
import type { WebpParts } from './photos/webp.ts';
import type { TiffParts } from './tiff/plan.ts';

export type Format = 'tiff' | 'png' | 'jpeg' | 'webp' | 'avif';

/**
 * One plane's samples as stored, interleaved, in the smallest array that holds them: 12-bit
 * samples are 0…4095 in a Uint16Array, and 16-bit floats are in a Float32Array.
 */
export type Samples =
  | Uint8Array
  | Int8Array
  | Uint16Array
  | Int16Array
  | Uint32Array
  | Int32Array
  | Float32Array
  | Float64Array;

export interface SampleType {
  readonly kind: 'uint' | 'int' | 'float';
  readonly bits: number;
}

/** An axis of a stack: channel, depth, time, or pages that the file does not explain. */
export interface Axis {
  readonly name: 'c' | 'z' | 't' | 'page';
  readonly size: number;
}

/** How a picture is stored. Plain data. Sizes are before orientation. */
export interface Layout extends Size {
  readonly format: Format;
  /** The colour's samples, then any spare ones (masks, infrared), then alpha. */
  readonly samplesPerPixel: number;
  /** `separate`: several samples in a pixel that are unrelated channels, not one colour. */
  readonly colour: 'grey' | 'rgb' | 'cmyk' | 'separate';
  /** Alpha, where there is one, is a pixel's last sample. */
  readonly alpha: 'none' | 'straight' | 'premultiplied';
  readonly sampleType: SampleType;
  readonly minIsWhite: boolean;
  /** EXIF orientation, 1 to 8. */
  readonly orientation: number;
  readonly planeCount: number;
  /** The axes longer than 1, fastest first. Their sizes multiply to `planeCount`. */
  readonly axes: readonly Axis[];
}

export interface ChannelInfo {
  readonly name?: string;
  /** 256 reds, 256 greens, 256 blues. */
  readonly lut?: Uint8Array;
  readonly displayRange?: readonly [number, number];
}

/** What a viewer or `inspect` needs. Writers carry over more than this. */
export interface Metadata {
  readonly icc?: Uint8Array;
  /** From the byte-order mark on, without JPEG's `Exif` prefix. */
  readonly exif?: Uint8Array;
  readonly xmp?: Uint8Array;
  readonly iptc?: Uint8Array;
  readonly description?: string;
  /** For printing, in pixels an inch. */
  readonly density?: { readonly x: number; readonly y: number };
  readonly dialect?: 'imagej' | 'ome' | 'lsm';
  readonly pixelSize?: {
    readonly x: number;
    readonly y: number;
    readonly z?: number;
    readonly unit: string;
  };
  /** In seconds. */
  readonly frameInterval?: number;
  /** One for each step of the `c` axis (one in all, without that axis), or empty. */
  readonly channels: readonly ChannelInfo[];
}

/** What the writers need to know of the file that a picture came from. */
export interface Origin {
  readonly lossy: boolean;
  /** What no output keeps, one sentence each. */
  readonly losses: readonly string[];
  /** The names of what only an output of the same format keeps. */
  readonly extras: readonly string[];
  /** The source's own bytes, if these samples are still the ones that it holds. */
  readonly fileHolding?: (samples: Samples) => Buffer | undefined;
  /** The parts that an output of the same format takes over, under the name of the format. */
  readonly tiff?: TiffParts;
  readonly png?: PngParts;
  readonly jpeg?: JpegParts;
  readonly webp?: WebpParts;
  readonly avif?: AvifParts;
}

/** An open file. */
export interface Picture {
  readonly path: string;
  readonly origin: Origin;
  readonly layout: Layout;
  readonly metadata: Metadata;
  /** In a SharedArrayBuffer, so that workers read it in place. Calls may overlap. */
  readPlane(index: number): Promise<Samples>;
  close(): Promise<void>;
}

/**
 * Writes a picture like its source, which must stay open meanwhile. Nothing has the final name
 * until `commit` returns.
 */
export interface PictureWriter {
  /** What the new file cannot hold, one sentence each. Complete once `commit` has returned. */
  readonly warnings: readonly string[];
  /** Takes every plane once, in any order, in the source's layout. It leaves `samples` as is. */
  writePlane(index: number, samples: Samples): Promise<void>;
  commit(): Promise<void>;
  /** Removes what was written. Safe to call twice, or after `commit`. */
  discard(): Promise<void>;
}

/** One format's reading of a file. */
export type Decoder = Omit<Picture, 'path' | 'close'>;

/** One format's writing of a file. */
export interface Encoder {
  writePlane(index: number, samples: Samples): Promise<void>;
  finish(): Promise<void>;
}

/** What an encoder is to write. `layout` and `metadata` are such that its format can hold them. */
export interface Order extends Pick<Picture, 'layout' | 'metadata' | 'origin'> {
  readonly warn: (sentence: string) => void;
}
