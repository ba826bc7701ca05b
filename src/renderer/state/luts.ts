import { scaleLinear } from 'd3-scale';
import type { Channel } from '../../protocol/index.ts';

/** Each look-up table runs through these colours, evenly spaced. */
const STOPS = {
  Grey: [0x000000, 0xffffff],
  Inverted: [0xffffff, 0x000000],
  Red: [0x000000, 0xff0000],
  Green: [0x000000, 0x00ff00],
  Blue: [0x000000, 0x0000ff],
  Cyan: [0x000000, 0x00ffff],
  Magenta: [0x000000, 0xff00ff],
  Yellow: [0x000000, 0xffff00],
  Fire: [0x000000, 0x3c00b4, 0xc0146e, 0xff6a00, 0xffd21e, 0xffffff],
};

const OWN_LUT = 'From the file';

export type LutName = keyof typeof STOPS | typeof OWN_LUT;

/** The first two are told apart by people with any common colour blindness. */
const COMPOSITE_ORDER = ['Green', 'Magenta', 'Cyan', 'Yellow', 'Red', 'Blue'] as const;

const TABLES = new Map(Object.entries(STOPS).map(([name, stops]) => [name, tableOf(stops)]));

export function lutNames({ lut }: Channel): LutName[] {
  return [...(lut ? [OWN_LUT] : []), ...TABLES.keys()] as LutName[];
}

export function defaultLut(channel: Channel, index: number, all: readonly Channel[]): LutName {
  if (channel.lut) return OWN_LUT;
  return all.length > 1 ? COMPOSITE_ORDER[index % COMPOSITE_ORDER.length] : 'Grey';
}

/** 256 reds, 256 greens, 256 blues. */
export function lutOf(name: LutName, channel: Channel): Uint8Array {
  return TABLES.get(name) ?? channel.lut!;
}

export function colourAt(lut: Uint8Array, level: number): string {
  return `rgb(${lut[level]} ${lut[256 + level]} ${lut[512 + level]})`;
}

export function gradientOf(lut: Uint8Array): string {
  const colours = [0, 51, 102, 153, 204, 255].map((level) => colourAt(lut, level));
  return `linear-gradient(to right, ${colours.join(', ')})`;
}

function tableOf(stops: readonly number[]): Uint8Array {
  const levels = stops.map((_, index) => (255 * index) / (stops.length - 1));
  const ramps = [16, 8, 0].map((shift) =>
    scaleLinear(
      levels,
      stops.map((colour) => (colour >> shift) & 0xff),
    ),
  );
  return Uint8Array.from({ length: 768 }, (_, at) => Math.round(ramps[at >> 8](at & 0xff)));
}
