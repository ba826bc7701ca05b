import { coordinatesOf, plainPages, planeCountOf, tidyAxes } from '../../image/axes.ts';
import { checkPlaneCount } from '../../image/limits.ts';
import { rampTo } from '../../image/lut.ts';
import type { Axis, ChannelInfo, Metadata } from '../../image/picture.ts';
import { convertLength, MICROMETRE, positive, toSeconds } from '../../image/units.ts';
import { uintBE } from '../../io/bytes.ts';
import { children, readXml, type XmlElement } from '../../metadata/xml.ts';
import { type StackDescription, unexplained } from './description.ts';

export interface OmeDescription extends StackDescription {
  /** The name by which the description refers to this very file. */
  readonly ownUuid?: string;
  /** Whether it refers to other files as well. */
  readonly isPartOfSet?: boolean;
}

/** The pages that make up the picture. */
interface Pages {
  readonly positions: readonly number[];
  readonly samplesPerPixel: number;
  readonly fileName: string;
}

/** The part of one of the description's images that lies in this file. */
interface Image {
  readonly pixels: XmlElement;
  readonly axes: readonly Axis[];
  readonly positions: readonly number[];
  readonly channelIndices: readonly number[];
}

function wholeAxes({ attributes }: XmlElement, samplesPerPixel: number): Axis[] {
  const order = /^XY([CZT]{3})$/.exec(attributes.DimensionOrder ?? '')?.[1] ?? 'ZCT';
  return [...order].map((letter) => ({
    name: letter.toLowerCase() as Axis['name'],
    size: Math.ceil(
      (positive(attributes[`Size${letter}`]) ?? 1) / (letter === 'C' ? samplesPerPixel : 1),
    ),
  }));
}

/** The page of each plane that this file holds, by the plane's index in the whole image. */
function placePlanes(
  blocks: XmlElement[],
  axes: Axis[],
  pages: ReadonlySet<number>,
): Map<number, number> {
  const placed = new Map<number, number>();
  let claimed = 0;
  for (const { attributes } of blocks) {
    const first = axes.reduceRight(
      (index, { name, size }) =>
        index * size + Number(attributes[`First${name.toUpperCase()}`] ?? 0),
      0,
    );
    const stated = Number(
      attributes.PlaneCount ?? attributes.NumPlanes ?? (attributes.IFD ? 1 : Infinity),
    );
    const count = Math.min(stated, planeCountOf(axes) - first, pages.size);
    checkPlaneCount((claimed += Math.max(count, 0) || 0));
    for (let step = 0; step < count; step++) {
      const position = Number(attributes.IFD ?? 0) + step;
      if (pages.has(position)) placed.set(first + step, position);
    }
  }
  return placed;
}

function localImage(pixels: XmlElement, whole: Axis[], placed: Map<number, number>): Image {
  const planes = [...placed].sort(([a], [b]) => a - b);
  const coordinates = planes.map(([index]) => coordinatesOf(index, whole));
  const steps = whole.map((_, axis) => [...new Set(coordinates.map((each) => each[axis]))]);
  return {
    pixels,
    axes: tidyAxes(whole.map(({ name }, axis) => ({ name, size: steps[axis].length }))),
    positions: planes.map(([, position]) => position),
    channelIndices: steps[whole.findIndex(({ name }) => name === 'c')] ?? [],
  };
}

function channelOf(channel: XmlElement | undefined): ChannelInfo {
  const colour = Number(channel?.attributes.Color);
  const lut = Number.isInteger(colour) ? rampTo(uintBE(colour >>> 0, 4)) : undefined;
  return { name: channel?.attributes.Name || undefined, lut };
}

function metadataOf({ pixels, channelIndices }: Image): Metadata {
  const { attributes } = pixels;
  const unit = attributes.PhysicalSizeXUnit ?? MICROMETRE;
  const [x, y = x, z] = ['X', 'Y', 'Z'].map((axis) =>
    convertLength(
      positive(attributes[`PhysicalSize${axis}`]),
      attributes[`PhysicalSize${axis}Unit`] ?? MICROMETRE,
      unit,
    ),
  );
  const channels = children(pixels, 'Channel');
  return {
    dialect: 'ome',
    description: children(pixels.parent as XmlElement, 'Description')[0]?.text || undefined,
    pixelSize: x && y ? { x, y, z, unit } : undefined,
    frameInterval: toSeconds(positive(attributes.TimeIncrement), attributes.TimeIncrementUnit),
    channels: channelIndices.map((index) => channelOf(channels[index])),
  };
}

function findOwnUuid(
  root: XmlElement,
  references: XmlElement[],
  fileName: string,
): string | undefined {
  const uuids = new Set(references.map(({ text }) => text.trim()));
  if (uuids.size === 1) return [...uuids][0];
  if (uuids.has(root.attributes.UUID)) return root.attributes.UUID;
  return references.find(({ attributes }) => attributes.FileName === fileName)?.text.trim();
}

/** Several images of one shape, such as the wells of a plate, become the slowest axis. */
function join(images: Image[], count: number): StackDescription {
  const [first] = images;
  const positions = images.flatMap((image) => image.positions);
  const axes = tidyAxes([...(first?.axes ?? []), ...plainPages(images.length)]);
  const isAlike = (image: Image): boolean =>
    JSON.stringify(image.axes) === JSON.stringify(first.axes) &&
    image.positions.length === planeCountOf(first.axes);
  const isWhole = positions.length === count && new Set(positions).size === count;
  if (!isWhole || !images.every(isAlike)) {
    const differ = `The file's ${images.length} images differ in their axes, so its ${count} pages were treated as unrelated pictures.`;
    return {
      ...unexplained('OME', count),
      ...(isWhole && images.length > 1 && { losses: [differ] }),
      metadata: { ...(first && metadataOf(first)), dialect: 'ome', channels: [] },
    };
  }
  return { axes, positions, metadata: metadataOf(first) };
}

export function readOme(
  xml: string,
  { positions, samplesPerPixel, fileName }: Pages,
): OmeDescription {
  const root = readXml(xml);
  if (!root) return join([], positions.length);
  const [companion] = children(root, 'BinaryOnly');
  if (companion) {
    const loss = `This file's axes and calibration are in ${companion.attributes.MetadataFile}, which was neither read nor copied.`;
    return { axes: plainPages(positions.length), metadata: { dialect: 'ome' }, losses: [loss] };
  }

  const allPixels = children(root, 'Image').flatMap((image) => children(image, 'Pixels'));
  const references = allPixels
    .flatMap((pixels) => children(pixels, 'TiffData'))
    .flatMap((block) => children(block, 'UUID'));
  const ownUuid = findOwnUuid(root, references, fileName);
  const isOwn = ({ text }: XmlElement): boolean => text.trim() === ownUuid;
  const pages = new Set(positions);
  const images = allPixels.flatMap((pixels) => {
    const axes = wholeAxes(pixels, samplesPerPixel);
    const blocks = children(pixels, 'TiffData').filter((block) =>
      children(block, 'UUID').every(isOwn),
    );
    const placed = placePlanes(blocks, axes, pages);
    return placed.size > 0 ? [localImage(pixels, axes, placed)] : [];
  });
  return { ...join(images, positions.length), ownUuid, isPartOfSet: !references.every(isOwn) };
}
