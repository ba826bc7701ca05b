import { decodeText } from '../io/bytes.ts';
import type { InputFile } from '../io/input-file.ts';
import type { ChannelInfo, Metadata } from '../image/picture.ts';
import { unlessDamaged } from '../io/problems.ts';
import { intervalOf } from '../image/acquisition.ts';
import { rampTo } from '../image/lut.ts';
import { MICROMETRE, metresToMicrometres, positive } from '../image/units.ts';
import { children, readXml, type XmlElement } from '../metadata/xml.ts';
import {
  positionAt,
  type Positions,
  PREAMBLE_BYTES,
  readSegment,
  SEGMENT_HEADER_BYTES,
} from './directory.ts';
import type { Scene } from './scenes.ts';

const ATTACHMENT_ENTRY_BYTES = 128;
const DIMENSIONS = ['Information', 'Image', 'Dimensions'];

/** What the file says of all its scenes. */
export interface Description {
  readonly xml?: string;
  readonly root?: XmlElement;
  readonly timeStamps: readonly number[];
}

/** Segments of metadata and of an attachment both begin with the length of their content. */
async function readContent(file: InputFile, position: number, kind: string): Promise<Buffer> {
  const length = (await readSegment(file, position, kind, 4)).readUInt32LE();
  return file.read(position + SEGMENT_HEADER_BYTES + PREAMBLE_BYTES, length);
}

/** In seconds, one for each time point. */
async function readTimeStamps(file: InputFile, position: number): Promise<number[]> {
  const list = await readSegment(file, position, 'ZISRAWATTDIR');
  for (let at = PREAMBLE_BYTES; at < list.length; at += ATTACHMENT_ENTRY_BYTES) {
    if (decodeText(list.subarray(at + 40, at + 48)) !== 'CZTIMS') continue;
    const stamps = await readContent(file, positionAt(list, at + 12), 'ZISRAWATTACH');
    const length = Math.min(stamps.readUInt32LE(4), (stamps.length - 8) >> 3);
    return Array.from({ length }, (_, index) => stamps.readDoubleLE(8 + 8 * index));
  }
  return [];
}

export async function readDescription(
  file: InputFile,
  { metadata, attachments }: Positions,
): Promise<Description> {
  const xml = metadata ? decodeText(await readContent(file, metadata, 'ZISRAWMETADATA')) : '';
  const timeStamps = attachments && (await unlessDamaged(() => readTimeStamps(file, attachments)));
  return {
    xml: xml || undefined,
    root: children(readXml(xml), 'Metadata')[0],
    timeStamps: timeStamps || [],
  };
}

function textAt(parent: XmlElement | undefined, ...path: string[]): string | undefined {
  return children(parent, ...path)[0]?.text.trim() || undefined;
}

function channelOf(root: XmlElement | undefined, index: number): ChannelInfo {
  const acquired = children(root, ...DIMENSIONS, 'Channels', 'Channel').at(index);
  const allShown = children(root, 'DisplaySetting', 'Channels', 'Channel');
  const id = acquired?.attributes.Id;
  const shown = allShown.find(({ attributes }) => id && attributes.Id === id) ?? allShown.at(index);
  // Alpha comes first, if at all.
  const colour = /^#(?:\w\w)?([\da-f]{6})$/i.exec(
    textAt(shown, 'Color') ?? textAt(acquired, 'Color') ?? '',
  );
  return {
    name: acquired?.attributes.Name || shown?.attributes.Name || undefined,
    lut: colour ? rampTo(Buffer.from(colour[1], 'hex')) : undefined,
  };
}

function pixelSizeOf(root: XmlElement | undefined, { zoom }: Scene): Metadata['pixelSize'] {
  const distances = children(root, 'Scaling', 'Items', 'Distance');
  const [x, y = x, z] = ['X', 'Y', 'Z'].map((letter) => {
    const distance = distances.find(({ attributes }) => attributes.Id === letter);
    return metresToMicrometres(positive(textAt(distance, 'Value')));
  });
  return x && y ? { x: x * zoom.x, y: y * zoom.y, z, unit: MICROMETRE } : undefined;
}

function frameIntervalOf({ root, timeStamps }: Description): number | undefined {
  const [positions] = children(root, ...DIMENSIONS, 'T', 'Positions');
  return (
    positive(textAt(positions, 'Interval', 'Increment')) ??
    intervalOf(textAt(positions, 'List', 'Offsets')?.split(/\s+/).map(Number) ?? []) ??
    intervalOf(timeStamps)
  );
}

export function nameOf({ root }: Description, { index }: Scene): string | undefined {
  const scenes = children(root, ...DIMENSIONS, 'S', 'Scenes', 'Scene');
  return scenes.find(({ attributes }) => Number(attributes.Index) === index)?.attributes.Name;
}

export function metadataOf(description: Description, scene: Scene): Metadata {
  const { root, xml } = description;
  return {
    description: textAt(root, 'Information', 'Document', 'Description'),
    pixelSize: pixelSizeOf(root, scene),
    frameInterval: frameIntervalOf(description),
    channels: scene.channels.map((index) => channelOf(root, index)),
    annotations: xml ? [{ namespace: 'zeiss.com/czi/metadata', text: xml }] : [],
  };
}
