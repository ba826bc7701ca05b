import { completeExif } from './exif.ts';
import { FORMAT_NAMES } from './names.ts';
import { type PhotoFormat, PHOTOS } from './photos/index.ts';
import { photoLayout } from './photos/pixels.ts';
import type { Format, Layout, Metadata, Order } from './picture.ts';
import { FileProblem } from './problems.ts';
import { colourSamples } from './samples.ts';

function checkFit(
  { planeCount, colour, width, height, samplesPerPixel }: Layout,
  format: PhotoFormat,
): void {
  const refuse = (what: string): FileProblem =>
    new FileProblem(`${FORMAT_NAMES[format]} cannot hold ${what}. Write a .tif instead.`);
  const { maxSide } = PHOTOS[format];
  if (planeCount > 1) throw refuse(`a stack of ${planeCount} planes`);
  if (colour === 'separate') throw refuse(`${samplesPerPixel} separate channels`);
  if (Math.max(width, height) > maxSide) throw refuse(`more than ${maxSide} pixels a side`);
}

/** The nearest layout that the format can hold. */
function nearestLayout(from: Layout, format: PhotoFormat): Layout {
  const { colours, bitDepths, holdsAlpha } = PHOTOS[format];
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
    format,
    width: from.width,
    height: from.height,
    orientation: from.orientation,
    colour,
    bits: bitDepth,
    hasAlpha,
  });
}

function layoutChanges(from: Layout, to: Layout): string[] {
  const name = FORMAT_NAMES[to.format];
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
  from: Layout,
  to: Layout & { format: PhotoFormat },
): string[] {
  const { holdsIptc, holdsDensity } = PHOTOS[to.format];
  return [
    metadata.icc && from.colour !== to.colour && 'the ICC profile',
    metadata.iptc && !holdsIptc && 'the IPTC',
    metadata.density && !holdsDensity && !metadata.exif && 'the print resolution',
    metadata.pixelSize && 'the pixel size',
    metadata.channels.length > 0 && "the channel's name, LUT and display range",
  ].filter((name) => typeof name === 'string');
}

/** What to write for `source` in `format`. Warns of everything that differs. */
export async function convertOrder(
  source: Order,
  format: Format,
  keepsParts: boolean,
): Promise<Order> {
  const { warn } = source;
  const { lossy, losses, extras } = source.origin;
  losses.forEach(warn);
  const unheld = keepsParts ? [] : [...extras];
  let { metadata } = source;
  let layout: Layout = { ...source.layout, format };
  if (!keepsParts)
    metadata = { ...metadata, exif: await completeExif(metadata, layout.orientation) };

  if (format !== 'tiff') {
    checkFit(source.layout, format);
    layout = nearestLayout(source.layout, format);
    layoutChanges(source.layout, layout).forEach(warn);
    unheld.push(...unheldMetadata(metadata, source.layout, { ...layout, format }));
    if (layout.colour !== source.layout.colour) metadata = { ...metadata, icc: undefined };
  }
  if (format === 'jpeg' && !lossy)
    warn('JPEG is lossy. Write a TIFF or a PNG to keep every sample.');
  if (unheld.length > 0) {
    warn(
      `Not carried over into the new ${FORMAT_NAMES[format]}: ${[...new Set(unheld)].join('; ')}.`,
    );
  }
  return { layout, metadata, origin: keepsParts ? source.origin : { lossy, losses, extras }, warn };
}
