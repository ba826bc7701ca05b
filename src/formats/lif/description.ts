import { rampTo } from '../image/lut.ts';
import type { Axis, ChannelInfo, SampleType } from '../image/picture.ts';
import { metresToMicrometres, positive } from '../image/units.ts';
import { damaged } from '../io/problems.ts';
import { children, type XmlElement } from '../metadata/xml.ts';

/** By Leica's numbers. The planes of a vertical scan are x by z, and follow one another along y. */
export const DIMENSION = { x: 1, y: 2, z: 3, t: 4 };

const AXIS_NAMES: Record<number, Axis['name']> = {
  2: 'z',
  3: 'z',
  4: 't',
  5: 'wavelength',
  6: 'angle',
  7: 't',
  8: 't',
  9: 'wavelength',
  10: 'tile',
};

const COLOURS: Record<string, readonly number[]> = {
  red: [255, 0, 0],
  green: [0, 255, 0],
  blue: [0, 0, 255],
  cyan: [0, 255, 255],
  magenta: [255, 0, 255],
  yellow: [255, 255, 0],
  gray: [255, 255, 255],
  grey: [255, 255, 255],
};

/** LAS X gives images that it has computed a "metre" for each pixel. */
const MAX_STEP_METRES = 0.01;

export interface Dimension extends Axis {
  readonly id: number;
  /** In bytes. */
  readonly stride: number;
  /** In micrometres or seconds. */
  readonly step?: number;
}

export interface Channel extends ChannelInfo {
  readonly sampleType: SampleType;
  /** In bytes, of its first sample: or of the first red, green and blue. */
  readonly offsets: readonly number[];
}

function whole(text: string | undefined): number {
  const number = Number(text);
  if (!Number.isSafeInteger(number) || number < 0) throw damaged('its description makes no sense');
  return number;
}

function dimensionOf({ attributes }: XmlElement): Dimension {
  const [id, size] = [whole(attributes.DimID), whole(attributes.NumberOfElements)];
  if (size === 0) throw damaged('its header gives no size');
  const name = AXIS_NAMES[id] ?? 'other';
  const signed = Number(attributes.Length) / (size - 1);
  const step = positive(Math.abs(signed));
  const isLength = attributes.Unit === 'm' && step !== undefined && step < MAX_STEP_METRES;
  const nanometres = (_: unknown, at: number): number =>
    Number((1e9 * (Number(attributes.Origin) + at * signed)).toPrecision(7));
  const hasSteps = name === 'wavelength' && isLength && size <= 0xffff;
  return {
    id,
    name,
    size,
    stride: whole(attributes.BytesInc),
    step: isLength ? metresToMicrometres(step) : attributes.Unit === 's' ? step : undefined,
    ...(hasSteps && { steps: { values: Array.from({ length: size }, nanometres), unit: 'nm' } }),
  };
}

/** Fastest first. */
export function dimensionsOf(image: XmlElement): Dimension[] {
  return children(image, 'ImageDescription', 'Dimensions', 'DimensionDescription')
    .map(dimensionOf)
    .sort((a, b) => a.stride - b.stride);
}

function channelOf(channel: XmlElement): Channel {
  const { DataType, Resolution, BytesInc, LUTName = '' } = channel.attributes;
  const bits = [8, 16, 32, 64].find((each) => each >= whole(Resolution));
  if (!bits || (DataType === '1' && bits === 8)) {
    throw damaged(`its header claims ${Resolution}-bit samples`);
  }
  const dye = children(channel, 'ChannelProperty')
    .filter((property) => children(property, 'Key')[0]?.text === 'DyeName')
    .map((property) => children(property, 'Value')[0]?.text.replace(/^Leica\//, ''))
    .find((name) => name && name !== 'None');
  const colour = LUTName.toLowerCase();
  return {
    name: dye ?? (LUTName || undefined),
    lut: Object.hasOwn(COLOURS, colour) ? rampTo(COLOURS[colour]) : undefined,
    sampleType: { kind: DataType === '1' ? 'float' : 'uint', bits },
    offsets: [whole(BytesInc)],
  };
}

/** A colour camera's three channels, which are tagged 1 to 3 and share each pixel, become one. */
export function channelsOf(image: XmlElement, pixelBytes: number): Channel[] {
  const elements = children(image, 'ImageDescription', 'Channels', 'ChannelDescription').sort(
    (a, b) => whole(a.attributes.BytesInc) - whole(b.attributes.BytesInc),
  );
  const channels: Channel[] = [];
  for (let at = 0; at < elements.length; at++) {
    const three = elements.slice(at, at + 3);
    const colours = ['1', '2', '3'].flatMap((tag) =>
      three.filter(({ attributes }) => attributes.ChannelTag === tag).map(channelOf),
    );
    const offsets = colours.flatMap((colour) => colour.offsets);
    if (colours.length === 3 && Math.max(...offsets) - Math.min(...offsets) < pixelBytes) {
      channels.push({ sampleType: colours[0].sampleType, offsets });
      at += 2;
    } else channels.push(channelOf(elements[at]));
  }
  return channels;
}
