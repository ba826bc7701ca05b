import { planeCountOf, sizeAlong } from '../../image/axes.ts';
import { rampTo } from '../../image/lut.ts';
import type { Axis, ChannelInfo, Layout, Metadata } from '../../image/picture.ts';
import { isKnownLength } from '../../image/units.ts';
import { Directory } from '../../metadata/directory.ts';
import { TAG } from '../../metadata/tags.ts';
import { foldAxes, type Modulo, MODULO_NAMESPACE, moduloType, OME_AXES } from './modulo.ts';

const NAMESPACE = 'http://www.openmicroscopy.org/Schemas/OME/2016-06';
const ADDITIONS = 'http://www.openmicroscopy.org/Schemas/Additions/2011-09';

export function isOmeXml(description: string): boolean {
  return /^\s*</.test(description) && /<(\w+:)?OME[\s>]/.test(description.slice(0, 4096));
}

/** Plain ASCII that stays text in an attribute or an element, whatever the document's encoding. */
export function escapeXml(text: string): string {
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

function moduloAlong(host: string, axis: Axis): string {
  const { steps, size } = axis;
  const range = steps ? { Unit: steps.unit } : { Start: 0, End: size - 1 };
  const labels = steps?.values.map((value) => element('Label', {}, String(value))) ?? [];
  return element(
    `ModuloAlong${host.toUpperCase()}`,
    { Type: moduloType(axis), ...range },
    labels.join(''),
  );
}

/** The Modulo comes first, where tifffile looks for it. A vendor's XML stays text, sound or not. */
function annotationsOf(modulo: Modulo, { annotations = [] }: Metadata): string[] {
  const alongs = (['z', 't', 'c'] as const).map((host) =>
    modulo[host] ? moduloAlong(host, modulo[host]) : '',
  );
  const folded = alongs.some(Boolean)
    ? [['XMLAnnotation', MODULO_NAMESPACE, element('Modulo', { namespace: ADDITIONS }, ...alongs)]]
    : [];
  const texts = annotations.map(({ namespace, text }) => [
    'CommentAnnotation',
    namespace,
    escapeXml(text),
  ]);
  return [...folded, ...texts].map(([kind, Namespace, value], index) =>
    element(kind, { ID: `Annotation:${index}`, Namespace }, element('Value', {}, value)),
  );
}

interface Described {
  readonly layout: Layout;
  readonly metadata: Metadata;
  /** The page of each plane, in the order of `foldAxes`, if they do not simply follow each other. */
  readonly pages?: readonly (number | undefined)[];
}

function describePixels(
  image: number,
  { layout, metadata, pages }: Described,
  littleEndian: boolean,
): string {
  const { axes, samplesPerPixel, sampleType } = layout;
  const { kind, bits } = sampleType;
  const { modulo } = foldAxes(axes);
  const [c, z, t] = OME_AXES.map((host) => sizeAlong(axes, host) * (modulo[host]?.size ?? 1));
  const channels = Array.from({ length: c }, (_, index) => {
    const { name, lut }: ChannelInfo =
      metadata.channels[Math.floor(index / (modulo.c?.size ?? 1))] ?? {};
    const colour = lut && Buffer.of(...brightestOf(lut), 255).readInt32BE();
    return element('Channel', {
      ID: `Channel:${image}:${index}`,
      SamplesPerPixel: samplesPerPixel,
      Name: name,
      Color: colour,
    });
  });
  const count = c * z * t;
  const blocks = pages?.slice(image * count, (image + 1) * count).map((IFD, at) => {
    const first = {
      FirstC: at % c,
      FirstZ: Math.floor(at / c) % z,
      FirstT: Math.floor(at / c / z),
    };
    return IFD === undefined ? '' : element('TiffData', { IFD, ...first, PlaneCount: 1 });
  }) ?? [element('TiffData', { IFD: image * count, PlaneCount: count })];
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
  return element('Pixels', pixels, channels.join(''), blocks.join(''));
}

/** Makes `directory` the first of an OME-TIFF, whose pages run in the order of `foldAxes`. */
export function withOme(directory: Directory, described: Described): Directory {
  const { name, description } = described.metadata;
  const { modulo, images } = foldAxes(described.layout.axes);
  const annotations = annotationsOf(modulo, described.metadata);
  const content = Array.from({ length: planeCountOf(images) }, (_, image) =>
    element(
      'Image',
      { ID: `Image:${image}`, Name: name },
      description ? element('Description', {}, escapeXml(description)) : '',
      describePixels(image, described, directory.littleEndian),
      ...annotations.map((_, index) => element('AnnotationRef', { ID: `Annotation:${index}` })),
    ),
  );
  if (annotations.length > 0) content.push(element('StructuredAnnotations', {}, ...annotations));
  const root = element('OME', { xmlns: NAMESPACE, Creator: 'Kindred' }, content.join(''));
  return directory.withText(TAG.description, `<?xml version="1.0" encoding="UTF-8"?>${root}`);
}
