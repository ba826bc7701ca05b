import type { Orientation } from '../../core/image/orientation.ts';
import { fullScale } from '../../formats/index.ts';
import {
  indexOf,
  type Channel,
  type Histogram,
  type PictureInfo,
  type Range,
} from '../../protocol/index.ts';
import type { Document, Layout } from '../../engine/index.ts';
import type { Channels } from './channels.ts';
import { describeProfile, greyLut } from './colour.ts';

/** What describing needs of an open picture. */
interface Described {
  readonly document: Document;
  readonly orientation: Orientation;
  readonly channels: Channels;
  histogram(plane: { channel: number; frame: number }): Promise<Histogram>;
}

const COMPONENTS: Partial<Record<Layout['colour'], string[]>> = {
  rgb: ['R', 'G', 'B'],
  cmyk: ['C', 'M', 'Y', 'K'],
};

const LONGEST_DESCRIPTION = 2000;

export async function describePicture(picture: Described): Promise<PictureInfo> {
  const { layout, metadata } = picture.document;
  const axes = picture.channels.frameAxes;
  // The ends of a z-stack are mostly out of focus.
  const firstSteps = axes.map(({ name, size }) => (name === 'z' ? Math.floor(size / 2) : 0));
  const firstFrame = indexOf(firstSteps, axes);
  const components = COMPONENTS[layout.colour];
  const ownLut = greyLut(picture.document);

  const channels: Channel[] = [];
  for (const [channel, { step }] of picture.channels.addresses.entries()) {
    const info = metadata.channels.at(layout.colour === 'separate' ? channel : step);
    const isAlone = picture.channels.addresses.length === 1;
    const name = info?.name || (isAlone ? 'Value' : `Channel ${channel + 1}`);
    const stated = info?.displayRange;
    const range =
      stated && stated[1] > stated[0]
        ? stated
        : (photographicRange(picture) ?? (await rangeOfData(picture, channel, firstFrame)));
    channels.push({ name, components: components ?? [name], range, lut: info?.lut ?? ownLut });
  }

  const { pixelSize, frameInterval } = metadata;
  const isTurned = layout.orientation > 4;
  return {
    ...picture.orientation.shownSize,
    kind: kindOf(layout),
    isColour: components !== undefined,
    isFloat: layout.sampleType.kind === 'float',
    isUnsigned: layout.sampleType.kind === 'uint',
    isTransposed: isTurned,
    exposure: layout.sensor?.exposure,
    hasAlpha: layout.alpha !== 'none',
    channels,
    axes,
    firstFrame,
    pixelSize: pixelSize && isTurned ? { ...pixelSize, x: pixelSize.y, y: pixelSize.x } : pixelSize,
    frameInterval,
    // A stack's description is its bookkeeping, which the rest of this already tells.
    description: metadata.dialect ? undefined : metadata.description?.slice(0, LONGEST_DESCRIPTION),
    ...describeProfile(picture.document),
  };
}

/** A photograph fills its sample type. An instrument's data may use a sliver of it. */
function photographicRange({ document: { layout, metadata } }: Described): Range | undefined {
  const { kind, bits } = layout.sampleType;
  const isPhotograph =
    layout.sensor ??
    metadata.icc ??
    (kind === 'uint' &&
      !metadata.dialect &&
      (layout.colour in COMPONENTS || bits <= 8 || metadata.exif));
  return isPhotograph ? [0, fullScale(layout)] : undefined;
}

/** It spans the ends of a stack and its middle, so that stepping through it seldom clips. */
async function rangeOfData(picture: Described, channel: number, first: number): Promise<Range> {
  const count = picture.channels.frameAxes.reduce((count, { size }) => count * size, 1);
  const frames = new Set([first, Math.floor(count / 2), count - 1]);
  const ends: number[] = [];
  for (const frame of frames) ends.push(...(await picture.histogram({ channel, frame })).bulk);
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  const { colour, sampleType } = picture.document.layout;
  if (!(colour in COMPONENTS)) return [low, high];
  // The primaries of a colour picture keep their common zero.
  return sampleType.kind === 'float' && high <= 1 ? [0, 1] : [Math.min(0, low), high];
}

function kindOf({ sampleType: { kind, bits }, colour, format, sensor }: Layout): string {
  if (sensor) return 'Camera RAW';
  const type = { uint: '', int: ' signed', float: ' float' }[kind];
  const colours = colour in COMPONENTS ? ` ${colour.toUpperCase()}` : '';
  return `${bits}-bit${type}${colours} ${format === 'webp' ? 'WebP' : format.toUpperCase()}`;
}
