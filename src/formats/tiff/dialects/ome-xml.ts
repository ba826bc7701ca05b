import { coordinatesOf, planeCountOf } from '../../image/axes.ts';
import type { Placed } from '../../image/grid.ts';
import { checkPlaneCount } from '../../image/limits.ts';
import { rampTo } from '../../image/lut.ts';
import type { Axis, ChannelInfo, Metadata } from '../../image/picture.ts';
import { convertLength, MICROMETRE, positive, toSeconds } from '../../image/units.ts';
import { uintBE } from '../../io/bytes.ts';
import { children, readXml, type XmlElement } from '../../metadata/xml.ts';
import { type Modulo, readModulos, unfoldAxes } from './modulo.ts';

/** One `TiffData`: a run of planes, in the pages of one file. */
export interface Block {
  readonly attributes: Partial<Record<string, string>>;
  /** Neither is given by a description that knows only its own file. */
  readonly uuid?: string;
  readonly fileName?: string;
}

export interface OmeImage {
  readonly name?: string;
  readonly pixels: XmlElement;
  readonly modulo: Modulo;
  readonly blocks: readonly Block[];
}

export interface OmeXml {
  readonly images: readonly OmeImage[];
  /** The name by which descriptions refer to the file that holds this one. */
  readonly ownUuid?: string;
  /** In a set, the file that has the description, if this one has not. */
  readonly metadataFile?: string;
}

function blockOf(data: XmlElement): Block {
  const reference = children(data, 'UUID').at(0);
  return {
    attributes: data.attributes,
    uuid: reference?.text.trim(),
    fileName: reference?.attributes.FileName,
  };
}

function findOwnUuid(root: XmlElement, blocks: Block[], fileName: string): string | undefined {
  const uuids = new Set(blocks.flatMap(({ uuid }) => uuid ?? []));
  if (uuids.size === 1) return [...uuids][0];
  if (uuids.size === 0 || uuids.has(root.attributes.UUID)) return root.attributes.UUID;
  return blocks.find((block) => block.fileName === fileName)?.uuid;
}

/** XML that makes no sense has no images. */
export function parseOme(xml: string, fileName: string): OmeXml {
  const root = readXml(xml);
  if (!root) return { images: [] };
  const modulos = readModulos(root);
  const images = children(root, 'Image').flatMap((image) =>
    children(image, 'Pixels').map((pixels) => {
      const references = [image, pixels].flatMap((each) => children(each, 'AnnotationRef'));
      return {
        name: image.attributes.Name || undefined,
        pixels,
        modulo: references.map(({ attributes }) => modulos.get(attributes.ID)).find(Boolean) ?? {},
        blocks: children(pixels, 'TiffData').map(blockOf),
      };
    }),
  );
  return {
    images,
    ownUuid: findOwnUuid(
      root,
      images.flatMap(({ blocks }) => blocks),
      fileName,
    ),
    metadataFile: children(root, 'BinaryOnly').at(0)?.attributes.MetadataFile,
  };
}

export function isOwn({ uuid }: Block, { ownUuid }: OmeXml): boolean {
  return uuid === undefined || uuid === ownUuid;
}

function statedAxes({ pixels: { attributes } }: OmeImage, samplesPerPixel: number): Axis[] {
  const order = /^XY([CZT]{3})$/.exec(attributes.DimensionOrder ?? '')?.[1] ?? 'ZCT';
  return [...order].map((letter) => ({
    name: letter.toLowerCase() as Axis['name'],
    size: Math.ceil(
      (positive(attributes[`Size${letter}`]) ?? 1) / (letter === 'C' ? samplesPerPixel : 1),
    ),
  }));
}

/** Those that were planned, of any length. */
export function axesOf(image: OmeImage, samplesPerPixel: number): Axis[] {
  return unfoldAxes(statedAxes(image, samplesPerPixel), image.modulo);
}

export interface OmePlane {
  readonly block: Block;
  readonly page: number;
}

/** The planes of an image's blocks, on `axesOf`. `pageCount` is that of their file, if known. */
export function placePlanes(
  image: OmeImage,
  samplesPerPixel: number,
  pageCount = Infinity,
): Placed<OmePlane>[] {
  const [stated, axes] = [statedAxes(image, samplesPerPixel), axesOf(image, samplesPerPixel)];
  const placed = new Map<number, OmePlane>();
  let claimed = 0;
  for (const block of image.blocks) {
    const { IFD, PlaneCount, NumPlanes } = block.attributes;
    const first = stated.reduceRight(
      (index, { name, size }) =>
        index * size + Number(block.attributes[`First${name.toUpperCase()}`] ?? 0),
      0,
    );
    const wanted = Number(PlaneCount ?? NumPlanes ?? (IFD ? 1 : Infinity));
    const count = Math.min(wanted, planeCountOf(axes) - first, pageCount - Number(IFD ?? 0));
    checkPlaneCount((claimed += Math.max(count, 0) || 0));
    for (let step = 0; step < count; step++)
      placed.set(first + step, { block, page: Number(IFD ?? 0) + step });
  }
  return Array.from(placed, ([index, item]) => ({ at: coordinatesOf(index, axes), item }));
}

function channelOf(channel: XmlElement | undefined): ChannelInfo {
  const colour = Number(channel?.attributes.Color);
  const lut = Number.isInteger(colour) ? rampTo(uintBE(colour >>> 0, 4)) : undefined;
  return { name: channel?.attributes.Name || undefined, lut };
}

/** `channelSteps` are the steps of the `c` axis that the picture has. */
export function metadataOf(
  { pixels, modulo }: OmeImage,
  channelSteps: readonly number[],
): Metadata {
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
    channels: channelSteps.map((step) => channelOf(channels[step * (modulo.c?.size ?? 1)])),
  };
}
