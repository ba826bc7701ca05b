import { rampTo } from '../image/lut.ts';
import type { Axis, ChannelInfo, Metadata } from '../image/picture.ts';
import { convertLength, positive, toSeconds } from '../image/units.ts';
import { damaged, unsupported } from '../io/problems.ts';
import { asObject, type JsonObject } from '../metadata/json.ts';
import { listOf } from './nodes.ts';

/** Ours, by OME-Zarr's names. */
export const UNITS = new Map(
  Object.entries({
    picometer: 'pm',
    angstrom: 'Å',
    nanometer: 'nm',
    micrometer: 'µm',
    millimeter: 'mm',
    centimeter: 'cm',
    inch: 'in',
    meter: 'm',
    nanosecond: 'ns',
    microsecond: 'µs',
    millisecond: 'ms',
    second: 's',
    minute: 'min',
    hour: 'h',
  }),
);

const BY_TYPE = new Map<unknown, Axis['name']>([
  ['time', 't'],
  ['channel', 'c'],
  ['space', 'z'],
]);

interface Dimension {
  readonly name: Axis['name'];
  /** The size of a step, if that has a unit. */
  readonly step?: number;
  readonly unit: string;
}

function scaleIn({ coordinateTransformations }: JsonObject, axis: number): number {
  const { scale } = listOf(coordinateTransformations).find(({ type }) => type === 'scale') ?? {};
  const factor: unknown = Array.isArray(scale) ? scale[axis] : 1;
  return typeof factor === 'number' ? factor : NaN;
}

/** Slowest first, down to the rows and the columns. Before version 0.3 there were always five. */
export function dimensionsOf(multiscale: JsonObject, rank: number): Dimension[] {
  const stated: unknown[] = Array.isArray(multiscale.axes)
    ? multiscale.axes
    : [...'tczyx'].slice(-rank);
  if (stated.length !== rank)
    throw damaged(`it names ${stated.length} axes for an array that has ${rank}`);
  const taken = new Set<string>();
  return stated.map((axis, at) => {
    const {
      name,
      type,
      unit: unitName,
    } = typeof axis === 'string' ? ({ name: axis } as JsonObject) : asObject(axis);
    const known = BY_TYPE.get(type) ?? (['t', 'c', 'z'] as const).find((each) => each === name);
    if (at >= rank - 2 && (known === 'c' || known === 't'))
      throw unsupported(
        'an OME-Zarr whose last two axes are not in space',
        'with its axes in the order t, c, z, y, x',
      );
    const own = known && !taken.has(known) ? known : 'other';
    taken.add(own);
    const unit = UNITS.get(unitName as string) ?? '';
    const step = scaleIn(multiscale, at) * scaleIn(listOf(multiscale.datasets)[0], at);
    return { name: own, unit, step: unit ? positive(step) : undefined };
  });
}

function channelOf({ label, color, window }: JsonObject): ChannelInfo {
  const { start, end } = asObject(window);
  const colour = typeof color === 'string' && /^#?([\da-f]{6})$/i.exec(color)?.[1];
  return {
    name: (typeof label === 'string' && label) || undefined,
    lut: colour ? rampTo(Buffer.from(colour, 'hex')) : undefined,
    displayRange: typeof start === 'number' && typeof end === 'number' ? [start, end] : undefined,
  };
}

export function metadataOf(
  attributes: JsonObject,
  dimensions: readonly Dimension[],
  channelCount: number,
): Metadata {
  const [y, x] = dimensions.slice(-2);
  const [z, t] = ['z', 't'].map((name) =>
    dimensions.slice(0, -2).find((each) => each.name === name),
  );
  const [down, deep] = [y, z].map((each) => convertLength(each?.step, each?.unit ?? '', x.unit));
  const channels = listOf(asObject(attributes.omero).channels);
  return {
    pixelSize: x.step && down ? { x: x.step, y: down, z: deep, unit: x.unit } : undefined,
    frameInterval: toSeconds(t?.step, t?.unit),
    channels: channels.length === channelCount ? channels.map(channelOf) : [],
  };
}
