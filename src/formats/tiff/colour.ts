import type { Layout, Samples } from '../image/picture.ts';
import { colourSamples, createSamples } from '../image/samples.ts';
import { damaged, unsupported } from '../io/problems.ts';
import type { Directory } from '../metadata/directory.ts';
import { COMPRESSION, PHOTOMETRIC, TAG } from '../metadata/tags.ts';
import type { Page } from './page.ts';

type ColourLayout = Pick<
  Layout,
  'colour' | 'alpha' | 'minIsWhite' | 'samplesPerPixel' | 'sampleType'
>;

export const COLOUR_TAGS: readonly number[] = [
  TAG.photometric,
  TAG.colourMap,
  TAG.extraSamples,
  TAG.yCbCrCoefficients,
  TAG.yCbCrSubsampling,
  TAG.yCbCrPositioning,
  TAG.referenceBlackWhite,
];

/** By the value of the ExtraSamples tag. */
const ALPHA_KINDS = ['none', 'premultiplied', 'straight'] as const;

function colourOf(page: Page, photometric: number, extraCount: number): Layout['colour'] {
  const { samplesPerPixel, directory } = page;
  switch (photometric) {
    case PHOTOMETRIC.minIsWhite:
    case PHOTOMETRIC.minIsBlack:
    case PHOTOMETRIC.cieLab:
    case PHOTOMETRIC.iccLab:
      return samplesPerPixel - extraCount === 1 ? 'grey' : 'separate';
    case PHOTOMETRIC.palette:
      if (extraCount > 0) throw unsupported('a TIFF with both a palette and alpha', 'in RGBA');
      return samplesPerPixel === 1 ? 'grey' : 'separate';
    case PHOTOMETRIC.rgb:
      return samplesPerPixel >= 3 ? 'rgb' : samplesPerPixel === 1 ? 'grey' : 'separate';
    case PHOTOMETRIC.cmyk:
      return samplesPerPixel - extraCount >= 4 ? 'cmyk' : 'separate';
    case PHOTOMETRIC.yCbCr:
      if (samplesPerPixel === 1) return 'grey';
      if (page.compression === COMPRESSION.jpeg && samplesPerPixel === 3) return 'rgb';
      if (directory.numbers(TAG.yCbCrSubsampling).join() === '1,1') return 'separate';
      throw unsupported('a TIFF with subsampled YCbCr colour', 'in RGB');
    default:
      throw unsupported(`a TIFF in colour model ${photometric}`, 'in RGB');
  }
}

export function colourLayoutOf(page: Page): ColourLayout {
  const { directory, samplesPerPixel, sampleType } = page;
  const photometric =
    directory.number(TAG.photometric) ??
    (samplesPerPixel < 3 ? PHOTOMETRIC.minIsBlack : PHOTOMETRIC.rgb);
  const isRgb = photometric === PHOTOMETRIC.rgb;
  const baseSamples = isRgb ? 3 : 1;
  // Early writers of RGBA leave the tag out.
  const lastExtra =
    directory.numbers(TAG.extraSamples).at(-1) ?? (isRgb && samplesPerPixel === 4 ? 2 : 0);
  const alpha = (samplesPerPixel > baseSamples && ALPHA_KINDS[lastExtra]) || 'none';
  const colour = colourOf(page, photometric, alpha === 'none' ? 0 : 1);
  return {
    colour,
    alpha,
    samplesPerPixel,
    sampleType,
    minIsWhite: photometric === PHOTOMETRIC.minIsWhite,
  };
}

/** States the colour of `layout` in a directory that says nothing of colour, or something else. */
export function withColour(directory: Directory, layout: Layout): Directory {
  const { colour, alpha, minIsWhite, samplesPerPixel } = layout;
  const grey = minIsWhite ? PHOTOMETRIC.minIsWhite : PHOTOMETRIC.minIsBlack;
  const photometric = { grey, separate: grey, rgb: PHOTOMETRIC.rgb, cmyk: PHOTOMETRIC.cmyk }[
    colour
  ];
  const extraCount = samplesPerPixel - (colour === 'separate' ? 1 : colourSamples(layout));
  const extras = Array<number>(extraCount).fill(0).fill(ALPHA_KINDS.indexOf(alpha), -1);
  const stated = directory.without(...COLOUR_TAGS).withShorts(TAG.photometric, photometric);
  return extraCount > 0 ? stated.withShorts(TAG.extraSamples, ...extras) : stated;
}

const GRADUAL_STEP = 0x2000;

/** All reds, all greens, then all blues, from 0 to 65,535. */
export class ColourMap {
  private readonly length: number;
  /** Most maps hold 8-bit colours, padded with zeros or repeated. */
  readonly bits: number;

  private constructor(private readonly entries: readonly number[]) {
    this.length = entries.length / 3;
    this.bits = entries.every((entry) => entry % 256 === 0 || entry % 257 === 0) ? 8 : 16;
  }

  static of({ directory, samplesPerPixel, sampleType }: Page): ColourMap | undefined {
    if (directory.number(TAG.photometric) !== PHOTOMETRIC.palette || samplesPerPixel > 1)
      return undefined;
    const entries = directory.numbers(TAG.colourMap);
    if (entries.length === 0 || entries.length % 3 !== 0 || sampleType.kind !== 'uint')
      return undefined;
    // Early writers did not scale their colours up.
    return new ColourMap(
      entries.every((entry) => entry < 256) ? entries.map((entry) => entry * 257) : entries,
    );
  }

  /** A gradual map only tints intensities. In any other, neighbouring indices are unrelated. */
  get isGradual(): boolean {
    return this.everyStep(this.length, (step) => Math.abs(step) <= GRADUAL_STEP);
  }

  /** Whether it is gradual, or only rises, over the values in use. Beyond those it may be black. */
  get isRamp(): boolean {
    const { entries, length } = this;
    const used = entries.reduce(
      (count, entry, at) => (entry ? Math.max(count, (at % length) + 1) : count),
      0,
    );
    return (
      this.everyStep(used, (step) => Math.abs(step) <= GRADUAL_STEP) ||
      this.everyStep(used, (step) => step >= 0)
    );
  }

  private everyStep(count: number, isFine: (step: number) => boolean): boolean {
    const { entries, length } = this;
    return entries.every(
      (entry, at) => at % length === 0 || at % length >= count || isFine(entry - entries[at - 1]),
    );
  }

  get lut(): Uint8Array {
    return Uint8Array.from(
      { length: 768 },
      (_, at) => this.entries[Math.floor((at * this.length) / 256)] >> 8,
    );
  }

  expand(indices: Samples, bits: number): Samples {
    const { entries, length } = this;
    const colours = createSamples({ kind: 'uint', bits }, 3 * indices.length);
    for (let at = 0; at < indices.length; at++) {
      if (indices[at] >= length) throw damaged('it uses a colour that its palette lacks');
      for (let channel = 0; channel < 3; channel++) {
        colours[3 * at + channel] = entries[channel * length + indices[at]] >> (16 - bits);
      }
    }
    return colours;
  }
}
