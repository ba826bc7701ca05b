import { runMethod, type Method } from './methods/method.ts';
import type { OptionValues } from './methods/options.ts';
import type { NoiseModel } from './noise/model.ts';
import type { Stripes } from './noise/stripes.ts';
import { createPlanes, type Planes } from './planes.ts';

type MethodRun = Parameters<typeof runMethod>[2];

export interface Cleaning extends Pick<MethodRun, 'origin' | 'wanted' | 'checkpoint'> {
  readonly model: NoiseModel;
  readonly method: Method;
  readonly options: OptionValues;
  /** 0 to 2. At 0 the samples come back unchanged. */
  readonly strength: number;
  /** 0 to 2: the strength for colour noise, as a multiple of `strength`. */
  readonly chroma: number;
  /** 0 to 1: the share of the fine brightness noise to keep. */
  readonly grain: number;
  readonly hotPixels: boolean;
  /** One for each frame of the tile. */
  readonly stripes?: readonly Stripes[];
}

/** How many pixels a tile needs around the part of it that is kept. */
export function tileHalo(method: Method, model: NoiseModel): number {
  return model.kind === 'unknown' ? 0 : method.halo;
}

/** Cleans a tile, in the file's own units. NaN marks samples to ignore, and stays NaN. */
export function cleanTile(noisy: Planes, cleaning: Cleaning): Planes {
  const { model, method, strength } = cleaning;
  if (model.kind === 'unknown' || strength === 0) return noisy;
  const { low, high } = model.range;
  const scale = 255 / (high - low);
  const scaled = noisy.channels.map((samples) =>
    samples.map((value) => (Number.isNaN(value) ? 128 : (value - low) * scale)),
  );
  const count = scaled.length;
  const cosine = (k: number, c: number): number =>
    Math.sqrt((k ? 2 : 1) / count) * Math.cos((Math.PI * k * (c + 0.5)) / count);
  const white = mix({ ...noisy, channels: scaled }, cosine);
  const sigma = model.sigma * scale * strength;
  const clean = mix(runMethod(method, white, { ...cleaning, sigma }), (c, k) => cosine(k, c));
  const channels = clean.channels.map((samples, c) =>
    samples.map((value, at) => (Number.isNaN(noisy.channels[c][at]) ? NaN : value / scale + low)),
  );
  return { ...noisy, channels };
}

function mix(planes: Planes, weight: (to: number, from: number) => number): Planes {
  const mixed = createPlanes(planes, planes.channels.length);
  mixed.channels.forEach((target, to) => {
    planes.channels.forEach((source, from) => {
      const share = weight(to, from);
      for (let at = 0; at < target.length; at++) target[at] += share * source[at];
    });
  });
  return mixed;
}
