import type {
  AvifOptions,
  JpegOptions,
  Metadata,
  OutputInfo,
  PngOptions,
  Sharp,
  SharpOptions,
  WebpOptions,
} from 'sharp';
import type { Layout, Samples } from '../image/picture.ts';
import { arrayTypeOf, bytesOf, samplesIn } from '../image/samples.ts';
import { damaged, FileProblem, isLackOfMemory, LackOfMemory } from '../io/problems.ts';
import { loadSharp } from './sharp.ts';
import { tiffInMemory } from './tiff-in-memory.ts';

type Pixels = Pick<Layout, 'width' | 'height' | 'samplesPerPixel' | 'colour' | 'sampleType'>;

export interface Decoding {
  readonly pixels: Pixels;
  /** The last strip of a TIFF has fewer rows than the others. */
  readonly mayBeShorter?: boolean;
  /** sharp presents even a grey AVIF as colour. */
  readonly alwaysColour?: boolean;
}

export interface Encoding {
  readonly layout: Layout;
  readonly options: JpegOptions | PngOptions | WebpOptions | AvifOptions;
}

/** What libjpeg says of whole files from some phones and scanners. */
const HARMLESS_WARNING = /extraneous bytes|Invalid SOS parameters|unknown JFIF revision/;

/** sharp's name for a colour space. Any but the picture's own would convert its samples. */
function spaceOf({ colour, sampleType: { bits } }: Pick<Pixels, 'colour' | 'sampleType'>): string {
  if (colour === 'cmyk') return 'cmyk';
  if (colour === 'rgb') return bits > 8 ? 'rgb16' : 'srgb';
  return bits > 8 ? 'grey16' : 'b-w';
}

function firstLine(error: unknown): string {
  return String(error instanceof Error ? error.message : error)
    .split('\n')[0]
    .replace(/[.:\s]+$/, '');
}

function undecodable(error: unknown): FileProblem {
  if (isLackOfMemory(error)) return new LackOfMemory();
  return damaged(`the decoder says "${firstLine(error)}"`);
}

async function decodeRaw(
  encoded: Buffer,
  pixels: Pixels,
  failOn: SharpOptions['failOn'],
): Promise<{ data: Buffer; info: OutputInfo }> {
  const sharp = await loadSharp();
  const space = spaceOf(pixels);
  try {
    const image = sharp(encoded, {
      ignoreIcc: true,
      failOn,
      limitInputPixels: pixels.width * pixels.height,
    });
    return await image
      .pipelineColourspace(space)
      .toColourspace(space)
      .raw({ depth: pixels.sampleType.bits > 8 ? 'ushort' : 'uchar' })
      .toBuffer({ resolveWithObject: true });
  } catch (error) {
    if (failOn === 'warning' && HARMLESS_WARNING.test(firstLine(error)))
      return decodeRaw(encoded, pixels, 'error');
    throw undecodable(error);
  }
}

export async function decode(
  { pixels, ...options }: Decoding,
  encoded: Buffer,
): Promise<{ bytes: Buffer }> {
  const { samplesPerPixel, sampleType } = pixels;
  // Asked for 8-bit grey, sharp drops the alpha.
  const colour = samplesPerPixel === 2 || options.alwaysColour ? 'rgb' : pixels.colour;
  const { data, info } = await decodeRaw(encoded, { ...pixels, colour }, 'warning');
  if (info.width !== pixels.width || (info.height !== pixels.height && !options.mayBeShorter)) {
    throw damaged('its data has another size than its header says');
  }
  const decoded = samplesIn(data, sampleType);
  const shift = 8 * decoded.BYTES_PER_ELEMENT - sampleType.bits;
  if (info.channels === samplesPerPixel && shift === 0) return { bytes: data };
  const samples = new (arrayTypeOf(sampleType))(info.width * info.height * samplesPerPixel);
  for (let sample = 0; sample < samplesPerPixel; sample++) {
    const channel = samplesPerPixel === 2 && sample === 1 ? 3 : sample;
    for (let to = sample, from = channel; to < samples.length; to += samplesPerPixel) {
      // A decoder may leave out an alpha that is opaque everywhere.
      samples[to] = channel < info.channels ? decoded[from] >> shift : 2 ** sampleType.bits - 1;
      from += info.channels;
    }
  }
  return { bytes: bytesOf(samples) };
}

async function imageOf(samples: Samples, layout: Layout): Promise<Sharp> {
  const sharp = await loadSharp();
  const { width, height, colour, sampleType } = layout;
  if (colour === 'cmyk') {
    return sharp(tiffInMemory(layout, samples), { limitInputPixels: false }).pipelineColourspace(
      'cmyk',
    );
  }
  const gain = (2 ** (8 * samples.BYTES_PER_ELEMENT) - 1) / (2 ** sampleType.bits - 1);
  const fullRange = gain === 1 ? samples : samples.map((value) => Math.round(value * gain));
  const channels = layout.samplesPerPixel as 1 | 2 | 3 | 4;
  return sharp(fullRange, { raw: { width, height, channels }, limitInputPixels: false });
}

export async function encode(
  { layout, options }: Encoding,
  bytes: Buffer,
): Promise<{ bytes: Buffer }> {
  const image = await imageOf(samplesIn(bytes, layout.sampleType), layout);
  try {
    const format = layout.format as 'jpeg' | 'png' | 'webp' | 'avif';
    return {
      bytes: await image.toColourspace(spaceOf(layout)).toFormat(format, options).toBuffer(),
    };
  } catch (error) {
    if (isLackOfMemory(error)) throw new LackOfMemory();
    throw new FileProblem(`the encoder says "${firstLine(error)}". Write a TIFF instead.`);
  }
}

type Measures = Pick<Metadata, 'width' | 'height' | 'hasAlpha' | 'bitsPerSample'>;

export async function measure(_: undefined, encoded: Buffer): Promise<{ output: Measures }> {
  const sharp = await loadSharp();
  const { width, height, hasAlpha, bitsPerSample } = await sharp(encoded, {
    limitInputPixels: false,
  })
    .metadata()
    .catch((error: unknown) => Promise.reject(undecodable(error)));
  return { output: { width, height, hasAlpha, bitsPerSample } };
}

/** From 16-bit samples to sRGB, which has 8 bits if they were CMYK, and 16 otherwise. */
export async function applyProfile(
  { layout, icc }: { layout: Layout; icc?: Uint8Array },
  bytes: Buffer,
): Promise<{ bytes: Buffer }> {
  const sharp = await loadSharp();
  // Left to itself, sharp takes 16-bit colour by way of Display P3, and ignores a grey profile.
  const image = sharp(tiffInMemory(layout, samplesIn(bytes, layout.sampleType), icc), {
    ignoreIcc: layout.colour !== 'cmyk',
    limitInputPixels: false,
  });
  const converted =
    layout.colour === 'cmyk'
      ? image.raw()
      : image.toColourspace(spaceOf(layout)).withIccProfile('srgb').raw({ depth: 'ushort' });
  return { bytes: await converted.toBuffer() };
}
