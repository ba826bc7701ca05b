export interface Range {
  readonly low: number;
  readonly high: number;
}

export type StripeDirection = 'rows' | 'columns';

/** Faults of the sensor that were seen while measuring. */
export interface Faults {
  readonly hotPixels: boolean;
  readonly stripes: readonly StripeDirection[];
}

/** White Gaussian noise of one σ, in the file's own units. */
export interface WhiteNoise {
  readonly version: 1;
  readonly kind: 'white';
  /** The values that methods see as 0 and 255. */
  readonly range: Range;
  readonly sigma: number;
}

/** Noise that could not be measured. The picture is left alone. */
export interface UnknownNoise {
  readonly version: 1;
  readonly kind: 'unknown';
  readonly reason: string;
}

/** The noise of channels that are cleaned together. Plain data, which a recipe can hold. */
export type NoiseModel = WhiteNoise | UnknownNoise;

/** One channel's σ against brightness, both in the file's own units. */
export type NoiseCurve = readonly { readonly level: number; readonly sigma: number }[];

export function isNoiseModel(value: unknown): value is NoiseModel {
  const model = value as NoiseModel | null | undefined;
  if (model?.version !== 1) return false;
  if (model.kind === 'unknown') return typeof model.reason === 'string';
  return model.kind === 'white' && model.sigma >= 0 && model.range?.high > model.range?.low;
}

export function describeNoise(model: NoiseModel): string {
  if (model.kind === 'unknown') return `The noise could not be measured: ${model.reason}.`;
  return `Fine, even noise of σ ${Number(model.sigma.toPrecision(3))}.`;
}

export function noiseCurves(model: NoiseModel): NoiseCurve[] {
  if (model.kind === 'unknown') return [];
  return [[model.range.low, model.range.high].map((level) => ({ level, sigma: model.sigma }))];
}

/** What the user should be told, given the repairs that they asked for. */
export function noiseWarnings(
  model: NoiseModel,
  asked: { readonly hotPixels: boolean; readonly stripes?: StripeDirection },
): string[] {
  void asked;
  return model.kind === 'unknown' ? [`${describeNoise(model)} The picture is left as it is.`] : [];
}
