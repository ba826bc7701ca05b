import type { OutputInfo, Sharp, SharpOptions } from 'sharp';
import type { Layout, Samples } from '../image/picture.ts';
import { arrayTypeOf, createSamples } from '../image/samples.ts';
import { damaged, FileProblem } from '../io/problems.ts';
import { loadSharp } from './sharp.ts';
import { tiffInMemory } from './tiff-in-memory.ts';

type Pixels = Pick<Layout, 'width' | 'height' | 'samplesPerPixel' | 'colour' | 'sampleType'>;

interface DecodeOptions {
  /** The last strip of a TIFF has fewer rows than the others. */
  readonly mayBeShorter?: boolean;
  /** sharp presents even a grey AVIF as colour. */
  readonly alwaysColour?: boolean;
}

/** What libjpeg says of whole files from some phones and scanners. */
const HARMLESS_WARNING = /extraneous bytes|Invalid SOS parameters|unknown JFIF revision/;

/** The layout of a single picture with 1 to 4 unsigned samples in a pixel. */
export function photoLayout(
  stated: Pick<Layout, 'format' | 'width' | 'height' | 'colour' | 'orientation'> & {
    bits: number;
    hasAlpha: boolean;
  },
): Layout {
  const { bits, hasAlpha, ...rest } = stated;
  const colourCount = { grey: 1, rgb: 3, cmyk: 4, separate: 1 }[stated.colour];
  return {
    ...rest,
    samplesPerPixel: colourCount + Number(hasAlpha),
    alpha: hasAlpha ? 'straight' : 'none',
    sampleType: { kind: 'uint', bits },
    minIsWhite: false,
    planeCount: 1,
    axes: [],
  };
}

/** sharp's name for a colour space. Any but the picture's own would convert its samples. */
export function spaceOf({
  colour,
  sampleType: { bits },
}: Pick<Pixels, 'colour' | 'sampleType'>): string {
  if (colour === 'cmyk') return 'cmyk';
  if (colour === 'rgb') return bits > 8 ? 'rgb16' : 'srgb';
  return bits > 8 ? 'grey16' : 'b-w';
}

function firstLine(error: unknown): string {
  return String(error instanceof Error ? error.message : error)
    .split('\n')[0]
    .replace(/[.:\s]+$/, '');
}

export function undecodable(error: unknown): FileProblem {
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

/** The samples as they are stored: no profile is applied, and nothing is turned or rescaled. */
export async function decodePixels(
  encoded: Buffer,
  pixels: Pixels,
  options: DecodeOptions = {},
): Promise<Samples> {
  const { samplesPerPixel, sampleType } = pixels;
  // Asked for 8-bit grey, sharp drops the alpha.
  const colour = samplesPerPixel === 2 || options.alwaysColour ? 'rgb' : pixels.colour;
  const { data, info } = await decodeRaw(encoded, { ...pixels, colour }, 'warning');
  if (info.width !== pixels.width || (info.height !== pixels.height && !options.mayBeShorter)) {
    throw damaged('its data has another size than its header says');
  }
  const ArrayType = arrayTypeOf(sampleType);
  const decoded = new ArrayType(
    data.buffer,
    data.byteOffset,
    data.length / ArrayType.BYTES_PER_ELEMENT,
  );
  const samples = createSamples(sampleType, info.width * info.height * samplesPerPixel);
  const shift = 8 * ArrayType.BYTES_PER_ELEMENT - sampleType.bits;
  if (info.channels === samplesPerPixel && shift === 0) {
    samples.set(decoded);
    return samples;
  }
  for (let sample = 0; sample < samplesPerPixel; sample++) {
    const channel = samplesPerPixel === 2 && sample === 1 ? 3 : sample;
    for (let to = sample, from = channel; to < samples.length; to += samplesPerPixel) {
      // A decoder may leave out an alpha that is opaque everywhere.
      samples[to] = channel < info.channels ? decoded[from] >> shift : 2 ** sampleType.bits - 1;
      from += info.channels;
    }
  }
  return samples;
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

/** A file with these very samples, and no metadata. `choose` names the format. */
export async function encodePixels(
  samples: Samples,
  layout: Layout,
  choose: (image: Sharp) => Sharp,
): Promise<Buffer> {
  const image = choose((await imageOf(samples, layout)).toColourspace(spaceOf(layout)));
  return image.toBuffer().catch((error: unknown) => {
    throw new FileProblem(`the encoder says "${firstLine(error)}". Write a TIFF instead.`);
  });
}
