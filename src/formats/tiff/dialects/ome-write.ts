import { sizeAlong } from '../../image/axes.ts';
import { rampTo } from '../../image/lut.ts';
import type { ChannelInfo, Layout, Metadata } from '../../image/picture.ts';
import { isKnownLength } from '../../image/units.ts';
import { latin1 } from '../../io/bytes.ts';
import { Directory } from '../../metadata/directory.ts';
import { TAG } from '../../metadata/tags.ts';

const NAMESPACE = 'http://www.openmicroscopy.org/Schemas/OME/2016-06';

export function isOmeXml(description: string): boolean {
  return /^\s*</.test(description) && /<(\w+:)?OME[\s>]/.test(description.slice(0, 4096));
}

/** Plain ASCII that stays text in an attribute or an element, whatever the document's encoding. */
function escapeXml(text: string): string {
  return text
    .replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[^ -~]|[<>&"']/gu, (character) => `&#${character.codePointAt(0)};`);
}

type Attributes = Record<string, string | number | undefined>;

function element(name: string, attributes: Attributes, ...content: string[]): string {
  const pairs = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${escapeXml(String(value))}"`,
  );
  return `<${name}${pairs.join('')}>${content.join('')}</${name}>`;
}

export function omeCanHold({ sampleType: { kind, bits } }: Layout): boolean {
  return kind === 'float' ? bits >= 32 : [8, 16, 32].includes(bits);
}

function brightestOf(lut: Uint8Array): number[] {
  return [lut[255], lut[511], lut[767]];
}

/** OME knows a colour for each channel, but no table and no display range. */
export function omeKeepsDisplay({ lut, displayRange }: ChannelInfo): boolean {
  return (
    !displayRange &&
    (!lut || rampTo(brightestOf(lut)).every((level, at) => Math.abs(level - lut[at]) <= 1))
  );
}

function calibration({ pixelSize, frameInterval }: Metadata): Attributes {
  const attributes: Attributes = { TimeIncrement: frameInterval };
  if (!pixelSize || !isKnownLength(pixelSize.unit)) return attributes;
  for (const axis of ['x', 'y', 'z'] as const) {
    attributes[`PhysicalSize${axis.toUpperCase()}`] = pixelSize[axis];
    attributes[`PhysicalSize${axis.toUpperCase()}Unit`] = pixelSize[axis] && pixelSize.unit;
  }
  return attributes;
}

function describeImage(
  image: number,
  layout: Layout,
  metadata: Metadata,
  littleEndian: boolean,
): string {
  const {
    axes,
    samplesPerPixel,
    sampleType: { kind, bits },
  } = layout;
  const [c, z, t] = [sizeAlong(axes, 'c'), sizeAlong(axes, 'z'), sizeAlong(axes, 't')];
  const channels = Array.from({ length: c }, (_, index) => {
    const { name, lut }: ChannelInfo = metadata.channels[index] ?? {};
    const colour = lut && Buffer.of(...brightestOf(lut), 255).readInt32BE();
    return element('Channel', {
      ID: `Channel:${image}:${index}`,
      SamplesPerPixel: samplesPerPixel,
      Name: name,
      Color: colour,
    });
  });
  const pixels = {
    ID: `Pixels:${image}`,
    DimensionOrder: 'XYCZT',
    Type: kind === 'float' ? (bits === 32 ? 'float' : 'double') : `${kind}${bits}`,
    BigEndian: String(!littleEndian),
    Interleaved: String(samplesPerPixel > 1),
    SizeX: layout.width,
    SizeY: layout.height,
    SizeC: c * samplesPerPixel,
    SizeZ: z,
    SizeT: t,
    ...calibration(metadata),
  };
  return element(
    'Image',
    { ID: `Image:${image}` },
    metadata.description ? element('Description', {}, escapeXml(metadata.description)) : '',
    element(
      'Pixels',
      pixels,
      channels.join(''),
      element('TiffData', { IFD: image * c * z * t, PlaneCount: c * z * t }),
    ),
  );
}

/** Makes `directory` the first of an OME-TIFF, with an image for each step of a `page` axis. */
export function withOme(directory: Directory, layout: Layout, metadata: Metadata): Directory {
  const images = Array.from({ length: sizeAlong(layout.axes, 'page') }, (_, image) =>
    describeImage(image, layout, metadata, directory.littleEndian),
  );
  const root = element('OME', { xmlns: NAMESPACE, Creator: 'Kindred' }, images.join(''));
  return directory.withText(TAG.description, `<?xml version="1.0" encoding="UTF-8"?>${root}`);
}

const FILE_REFERENCE = /(<(?:\w+:)?UUID\s+FileName\s*=\s*)("[^"<]*"|'[^'<]*')(\s*>\s*)([^<\s]*)/g;

/**
 * An OME-TIFF names the file that holds each plane, itself included. Left with the old name, the
 * result would make Bio-Formats read the noisy original beside it. No other byte changes.
 */
export function withOmeFileName(directory: Directory, uuid: string, fileName: string): Directory {
  const tags = directory.tags.map((tag) => {
    if (tag.code !== TAG.description) return tag;
    const xml = tag.bytes
      .toString('latin1')
      .replace(FILE_REFERENCE, (whole, before: string, _name, after: string, referred: string) =>
        referred === uuid ? `${before}"${escapeXml(fileName)}"${after}${referred}` : whole,
      );
    return { code: tag.code, type: tag.type, count: xml.length, bytes: latin1(xml) };
  });
  return new Directory(directory.littleEndian, tags);
}
