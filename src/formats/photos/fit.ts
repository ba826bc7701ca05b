import { photoLayout } from '../codecs/pixels.ts';
import type { Fit, Order } from '../image/format.ts';
import type { Layout, Metadata } from '../image/picture.ts';
import { colourSamples } from '../image/samples.ts';
import { FileProblem } from '../io/problems.ts';

/** What a format of single pictures can hold. */
export interface Capacity {
  readonly id: string;
  readonly name: string;
  /** Rising. Those under 8 are for grey without alpha. */
  readonly bitDepths: readonly number[];
  readonly colours: readonly Layout['colour'][];
  readonly holdsAlpha: boolean;
  readonly holdsIptc: boolean;
  /** Otherwise only the EXIF can say it. */
  readonly holdsDensity: boolean;
  readonly maxSide: number;
  readonly isAlwaysLossy?: boolean;
}

function checkFit(
  { planeCount, colour, width, height, samplesPerPixel }: Layout,
  { name, maxSide }: Capacity,
): void {
  const refuse = (what: string): FileProblem =>
    new FileProblem(`${name} cannot hold ${what}. Write a .tif instead.`);
  if (planeCount > 1) throw refuse(`a stack of ${planeCount} planes`);
  if (colour === 'separate') throw refuse(`${samplesPerPixel} separate channels`);
  if (Math.max(width, height) > maxSide) throw refuse(`more than ${maxSide} pixels a side`);
}

/** The nearest layout that the format can hold. */
function nearestLayout(from: Layout, format: Capacity): Layout {
  const { colours, bitDepths, holdsAlpha } = format;
  const { kind, bits } = from.sampleType;
  const colour = colours.includes(from.colour) ? from.colour : 'rgb';
  const leavesInks = from.colour === 'cmyk' && colour !== 'cmyk';
  const hasAlpha = from.alpha !== 'none' && holdsAlpha && !leavesInks;
  const least = leavesInks
    ? 8
    : kind !== 'uint'
      ? 16
      : colour === 'grey' && !hasAlpha
        ? bits
        : Math.max(bits, 8);
  const bitDepth = bitDepths.find((each) => each >= least) ?? Math.max(...bitDepths);
  return photoLayout({
    format: format.id,
    width: from.width,
    height: from.height,
    orientation: from.orientation,
    colour,
    bits: bitDepth,
    hasAlpha,
  });
}

function layoutChanges(from: Layout, to: Layout, { name }: Capacity): string[] {
  const { kind, bits } = from.sampleType;
  const type = `${bits}-bit${{ uint: '', int: ' signed', float: ' floating-point' }[kind]}`;
  const hasSpare = from.samplesPerPixel > colourSamples(from) + Number(from.alpha !== 'none');
  return [
    (kind !== 'uint' || bits !== to.sampleType.bits) &&
      `The ${type} samples were rescaled to ${to.sampleType.bits} bits for ${name}.`,
    from.colour !== to.colour &&
      `${from.colour === 'cmyk' ? 'CMYK was converted to sRGB' : 'Grey was written as RGB'} for ${name}.`,
    from.alpha !== 'none' &&
      to.alpha === 'none' &&
      'The transparency was not kept: the picture was laid on white.',
    from.alpha === 'premultiplied' &&
      to.alpha !== 'none' &&
      'The premultiplied alpha was divided out.',
    hasSpare && `${name} cannot hold the extra channels, which were left out.`,
  ].filter((change) => change !== false);
}

function unheldMetadata(
  metadata: Metadata,
  isRecoloured: boolean,
  { holdsIptc, holdsDensity }: Capacity,
): string[] {
  return [
    metadata.icc && isRecoloured && 'the ICC profile',
    metadata.iptc && !holdsIptc && 'the IPTC',
    metadata.density && !holdsDensity && !metadata.exif && 'the print resolution',
    metadata.pixelSize && 'the pixel size',
    metadata.channels.length > 0 && "the channel's name, LUT and display range",
    metadata.annotations?.length && "the microscope's own metadata",
  ].filter((name) => typeof name === 'string');
}

/** Warns of everything that differs. */
export function fitPhoto({ layout: from, metadata, origin, warn }: Order, format: Capacity): Fit {
  checkFit(from, format);
  const layout = nearestLayout(from, format);
  layoutChanges(from, layout, format).forEach(warn);
  if (format.isAlwaysLossy && !origin.lossy)
    warn(`${format.name} is lossy. Write a TIFF or a PNG to keep every sample.`);
  return {
    layout,
    metadata: layout.colour === from.colour ? metadata : { ...metadata, icc: undefined },
    unheld: unheldMetadata(metadata, layout.colour !== from.colour, format),
  };
}
