import type { Remark } from '../advice.ts';
import type {
  KnownNoise,
  NoiseCurve,
  NoiseMap,
  NoiseModel,
  ShapedNoise,
  StripeDirection,
} from './model.ts';

/** Noise counts as coarse once some scale holds this many times what white noise would. */
const COARSE = 1.6;
const DOUBT = 'The noise is hard to tell from fine texture here, so little of it is counted.';

/** The model in a sentence or two of plain words. */
export function describeNoise(model: NoiseModel): string {
  if (model.kind === 'unknown') return `The noise could not be measured: ${model.reason}.`;
  const { trail, pattern } = model;
  const sentences = [
    describeStrength(model),
    model.map &&
      `It is ${round(riseOf(model.map), 2)} times as strong in some of the frame as elsewhere.`,
    'linearWhite' in model && 'The image seems to be in linear light.',
    isDoubtful(model) && DOUBT,
    trail && `It trails along the rows, by ${round(100 * (trail[0] + trail[1]), 2)}%.`,
    pattern && `A fixed pattern of σ ${round(pattern, 2)} is the same in every frame.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

function riseOf(map: NoiseMap): number {
  return Math.max(...map.flat()) / Math.min(...map.flat());
}

function isDoubtful(model: KnownNoise): boolean {
  return model.kind === 'shaped' && model.isDoubtful === true;
}

function describeStrength(model: KnownNoise): string {
  if (model.kind === 'white') return `Fine, even noise of σ ${round(model.sigma)}.`;
  return model.photons ? describePhotons(model, model.photons) : describeShape(model);
}

function describePhotons(model: ShapedNoise, photons: NonNullable<ShapedNoise['photons']>): string {
  const gains = photons.map(({ gain }) => round(gain)).join(', ');
  const offsets = photons.map(({ offset }) => round(offset)).join(', ');
  return `Photon noise (Poisson-Gaussian) of σ ${sigmaSpan(model)}: gain ${gains}, offset ${offsets}.`;
}

function describeShape(model: ShapedNoise): string {
  const [brightness, ...colour] = model.scales[model.scales.length - 1];
  const grain = brightness > COARSE ? 'Coarse' : 'Fine';
  const blotches = colour.some((sigma) => sigma > COARSE) ? ', with colour blotches' : '';
  return `${grain} noise of σ ${sigmaSpan(model)}${peakOf(model)}${blotches}.`;
}

function sigmaSpan({ curves }: ShapedNoise): string {
  const sigmas = curves.flat().map(({ sigma }) => sigma);
  const [least, most] = [round(Math.min(...sigmas), 2), round(Math.max(...sigmas), 2)];
  return least === most ? `${least}` : `${least} to ${most}`;
}

function peakOf({ curves, range }: ShapedNoise): string {
  const curve: NoiseCurve = curves[curves.length >> 1].toSorted((a, b) => b.sigma - a.sigma);
  if (curve[0].sigma < 1.3 * curve[curve.length - 1].sigma) return '';
  const brightness = (curve[0].level - range.low) / (range.high - range.low);
  const tones = brightness < 0.3 ? 'shadows' : brightness < 0.7 ? 'midtones' : 'highlights';
  return `, strongest in the ${tones}`;
}

function round(value: number, digits = 3): number {
  return Math.abs(value) >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits));
}

/** What the user should be told, given the repairs that they asked for. */
export function noiseWarnings(
  model: NoiseModel,
  asked: {
    readonly hotPixels: boolean;
    readonly stripes?: StripeDirection | 'none';
    readonly dark?: string;
  },
): Remark[] {
  if (model.kind === 'unknown') return [`${describeNoise(model)} The picture is left as it is.`];
  const { hotPixels = false, stripes = [] } = model.faults ?? {};
  const purpose = 'To remove them';
  const warnings: Remark[] = stripes
    .filter((direction) => direction !== asked.stripes)
    .map((direction) => ({
      text: `There seem to be stripes along the ${direction}.`,
      advice: { purpose, setting: 'stripes', value: direction },
    }));
  if (isDoubtful(model)) warnings.push(DOUBT);
  if (hotPixels && !asked.hotPixels) {
    const advice = { purpose, setting: 'hotPixels', value: true };
    warnings.push({ text: 'There seem to be stuck pixels.', advice });
  }
  if (model.pattern && !asked.dark) {
    warnings.push({
      text: 'The camera seems to have a fixed pattern, of which the stack itself shows only the finest part.',
      advice: { purpose: 'To remove all of it', setting: 'dark' },
    });
  }
  return warnings;
}
