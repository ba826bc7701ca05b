import { plainPages, planeCountOf, sizeAlong, tidyAxes } from '../../image/axes.ts';
import type { Axis, ChannelInfo, Layout, Metadata } from '../../image/picture.ts';
import { convertLength, MICROMETRE, positive, standardUnit, toSeconds } from '../../image/units.ts';
import { latin1 } from '../../io/bytes.ts';
import type { Directory } from '../../metadata/directory.ts';
import { packUints, readUint, TAG, TYPE } from '../../metadata/tags.ts';
import { inOrder, type StackDescription } from './description.ts';

type Fields = Partial<Record<string, string>>;

/** The blocks of ImageJ's own tag, by kind. */
type Blocks = Partial<Record<string, Buffer[]>>;

const AXIS_FIELDS = { c: 'channels', z: 'slices', t: 'frames' } as const;
const LUT_BYTES = 768;

/** The `name=value` lines of the description, if ImageJ wrote one. */
export function imageJFields(directory: Directory): Fields | undefined {
  const description = directory
    .texts(TAG.description)
    .find((text) => /^(ImageJ|SCIFIO)=/.test(text));
  if (!description) return undefined;
  const unescape = (value: string): string =>
    value.replace(/\\u([\da-f]{4})/gi, (_, code: string) =>
      String.fromCharCode(parseInt(code, 16)),
    );
  const lines = Array.from(description.matchAll(/^(\w+)=(.*)$/gm));
  return Object.fromEntries(lines.map(([, name, value]) => [name, unescape(value.trim())]));
}

/** Turns a field from the file's byte order into big-endian, or back. */
function ordered(bytes: Buffer, width: 16 | 32 | 64, { littleEndian }: Directory): Buffer {
  const whole = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % (width / 8))));
  return littleEndian ? whole[`swap${width}`]() : whole;
}

function readBlocks(directory: Directory): Blocks {
  const bytes = directory.find(TAG.imageJMetadata)?.bytes ?? Buffer.alloc(0);
  let end = 0;
  const [header, ...parts] = directory
    .numbers(TAG.imageJByteCounts)
    .map((length) => bytes.subarray(end, (end += length)));
  const blocks: Blocks = {};
  for (let at = 4; at + 8 <= header?.length; at += 8) {
    const kind = ordered(header.subarray(at, at + 4), 32, directory).toString('latin1');
    blocks[kind] = parts.splice(0, readUint(header, at + 4, 4, directory.littleEndian));
  }
  return blocks;
}

function readChannels(directory: Directory, fields: Fields, axes: readonly Axis[]): ChannelInfo[] {
  const { labl = [], luts = [], rang = [] } = readBlocks(directory);
  const count = sizeAlong(axes, 'c');
  const labels = labl.map(
    (label) => ordered(label, 16, directory).swap16().toString('utf16le').split('\n')[0],
  );
  // ImageJ labels planes, not channels. Labels that repeat with the channels are their names.
  const areNames = labels.every((label, index) => label === labels[index % count]);
  const limits = ordered(rang[0] ?? Buffer.alloc(0), 64, directory);
  const rangeOf = (channel: number): [number, number] =>
    limits.length >= 16 * (channel + 1)
      ? [limits.readDoubleBE(16 * channel), limits.readDoubleBE(16 * channel + 8)]
      : [Number(fields.min), Number(fields.max)];
  return Array.from({ length: count }, (_, channel) => ({
    name: (areNames && labels[channel]) || undefined,
    lut: luts[channel]?.length === LUT_BYTES ? new Uint8Array(luts[channel]) : undefined,
    displayRange: rangeOf(channel).every(Number.isFinite) ? rangeOf(channel) : undefined,
  }));
}

function readPixelSize(
  directory: Directory,
  fields: Fields,
  axes: readonly Axis[],
): Metadata['pixelSize'] {
  const [across, down = across] = [TAG.xResolution, TAG.yResolution].map((code) =>
    directory.ratio(code),
  );
  if (!across || !down || !fields.unit || /^pixels?$/.test(fields.unit)) return undefined;
  const unit = standardUnit(fields.unit);
  const y = convertLength(1 / down, standardUnit(fields.yunit ?? unit), unit) ?? 1 / down;
  // ImageJ leaves out a spacing of 1.
  const spacing = fields.spacing ?? (sizeAlong(axes, 'z') > 1 ? 1 : undefined);
  const z = convertLength(positive(spacing), standardUnit(fields.zunit ?? unit), unit);
  return { x: 1 / across, y, z, unit };
}

function readAxes(fields: Fields, count: number): StackDescription {
  // ImageJ itself always writes channels fastest; tifffile can name another order.
  const order = /^(czt|ctz|zct|ztc|tcz|tzc)$/.exec(fields.order?.toLowerCase() ?? '')?.[0] ?? 'czt';
  const names = [...order] as (keyof typeof AXIS_FIELDS)[];
  const axes = tidyAxes(
    names.map((name) => ({ name, size: Math.floor(Number(fields[AXIS_FIELDS[name]])) })),
  );
  if (axes.length === 0) return { axes: plainPages(count) };
  // The three channels of a 48-bit colour picture are in one page.
  const fitting = [axes, axes.filter(({ name, size }) => name !== 'c' || size !== 3)].find(
    (each) => planeCountOf(each) === count,
  );
  return inOrder('ImageJ', fitting ?? axes, count);
}

export function readImageJ(directory: Directory, fields: Fields, count: number): StackDescription {
  const stack = readAxes(fields, count);
  const metadata: Metadata = {
    dialect: 'imagej',
    pixelSize: readPixelSize(directory, fields, stack.axes),
    frameInterval: toSeconds(positive(fields.finterval), fields.tunit),
    channels: readChannels(directory, fields, stack.axes),
  };
  return { ...stack, metadata };
}

export function imageJCanHold({
  sampleType: { kind, bits },
  samplesPerPixel,
  colour,
}: Layout): boolean {
  const type = `${kind}${bits}`;
  if (colour === 'rgb') return samplesPerPixel === 3 && type === 'uint8';
  return samplesPerPixel === 1 && ['uint8', 'uint16', 'float32'].includes(type);
}

function describe(
  { axes, planeCount }: Layout,
  { pixelSize, frameInterval, channels }: Metadata,
): string {
  const [c, z] = [sizeAlong(axes, 'c'), sizeAlong(axes, 'z')];
  const isExplained = axes.some(({ name }) => name !== 'page');
  const sizes = { channels: c, slices: z, frames: isExplained ? planeCount / c / z : 1 };
  const fields = {
    ImageJ: '1.54',
    images: planeCount,
    ...Object.fromEntries(Object.entries(sizes).filter(([, size]) => size > 1)),
    hyperstack: isExplained || undefined,
    mode: c > 1 ? 'composite' : undefined,
    unit: pixelSize?.unit === MICROMETRE ? 'micron' : pixelSize?.unit,
    spacing: pixelSize?.z,
    finterval: frameInterval,
    min: channels[0]?.displayRange?.[0],
    max: channels[0]?.displayRange?.[1],
  };
  const escape = (value: string): string =>
    value.replace(
      /[^ -[\]-~]/g,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  return Object.entries(fields)
    .map(([name, value]) => (value === undefined ? '' : `${name}=${escape(String(value))}\n`))
    .join('');
}

function withOwnTag(
  directory: Directory,
  { planeCount }: Layout,
  { description, channels }: Metadata,
): Directory {
  const text = (value = ''): Buffer =>
    ordered(Buffer.from(value, 'utf16le').swap16(), 16, directory);
  const limits = channels.flatMap(({ displayRange }) => displayRange ?? []);
  const luts = channels.flatMap(({ lut }) => (lut ? [Buffer.from(lut)] : []));
  const labels = channels.some(({ name }) => name) ? channels.map(({ name }) => text(name)) : [];
  const blocks = Object.entries({
    info: description ? [text(description)] : [],
    labl: Array.from(
      { length: labels.length && planeCount },
      (_, at) => labels[at % labels.length],
    ),
    rang:
      limits.length > 0 && limits.length === 2 * channels.length
        ? [ordered(Buffer.from(Float64Array.from(limits).buffer).swap64(), 64, directory)]
        : [],
    luts: luts.length === channels.length ? luts : [],
  }).filter(([, parts]) => parts.length > 0);
  if (blocks.length === 0) return directory;

  const word = (kind: string): Buffer => ordered(latin1(kind), 32, directory);
  const index = blocks.flatMap(([kind, parts]) => [
    word(kind),
    packUints([parts.length], 4, directory.littleEndian),
  ]);
  const parts = [Buffer.concat([word('IJIJ'), ...index]), ...blocks.flatMap(([, each]) => each)];
  return directory
    .withNumbers(
      TAG.imageJByteCounts,
      TYPE.long,
      parts.map((part) => part.length),
    )
    .withBytes(TAG.imageJMetadata, TYPE.byte, Buffer.concat(parts));
}

/** Makes `directory` the first of an ImageJ stack. A fourth axis is laid out along time. */
export function withImageJ(directory: Directory, layout: Layout, metadata: Metadata): Directory {
  const { pixelSize, channels } = metadata;
  let result = withOwnTag(directory, layout, metadata).withText(
    TAG.description,
    describe(layout, metadata),
  );
  if (pixelSize) {
    result = result
      .withRatio(TAG.xResolution, 1 / pixelSize.x)
      .withRatio(TAG.yResolution, 1 / pixelSize.y)
      .withShorts(TAG.resolutionUnit, 1);
  }
  // For a single channel, ImageJ looks for the LUT here.
  if (channels.length === 1 && channels[0].lut) {
    result = result.withShorts(
      TAG.colourMap,
      ...Array.from(channels[0].lut, (level) => level << 8),
    );
  }
  return result;
}
