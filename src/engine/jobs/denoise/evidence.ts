import { prefixed, type Remark } from '../../../core/advice.ts';
import type { DarkMaps } from '../../../core/denoise/microscope/dark.ts';
import { MUCH_STRUCTURE, type Removed } from '../../../core/denoise/microscope/structure.ts';
import type { Settings } from '../../../core/denoise/settings.ts';
import { sum } from '../../../core/image/statistics.ts';
import { type NoiseModel, typicalSigma } from '../../../core/noise/model.ts';
import type { Conversion } from '../../tiling/bit-depth.ts';
import { bandsOf } from '../../tiling/samples.ts';

/** What one tile tells of its result. */
export interface TileEvidence {
  /** For each band, if it can be told. */
  readonly removed: readonly (Removed | undefined)[];
  /** The samples that the result's type cannot hold. */
  readonly clipped: number;
}

/** Noise under this many levels of the result is cleaned to less than rounding puts back. */
const ROUNDED_SIGMA = { frame: 1.3, stack: 2 };

/** What the tiles that have been cleaned so far tell, by channel. */
export class Evidence {
  /** A tile that is cleaned again, after it has left the cache, counts once. */
  private readonly tiles = new Map<string, TileEvidence & { readonly firstChannel: number }>();

  add(place: string, firstChannel: number, { removed, clipped }: TileEvidence): void {
    this.tiles.set(place, { removed, clipped, firstChannel });
  }

  /** The share of what was removed from a channel that looks like structure. Null if not known. */
  structureIn(channel: number): number | null {
    const parts = [...this.tiles.values()].flatMap(
      ({ removed, firstChannel }) => removed[channel - firstChannel] ?? [],
    );
    // Tiles finish in any order, and rounding hides what that does to a sum.
    const share =
      sum(parts.map(({ structure }) => structure)) / sum(parts.map(({ power }) => power));
    return Number.isFinite(share) ? Number(share.toFixed(3)) : null;
  }

  get clipped(): number {
    return sum([...this.tiles.values()].map(({ clipped }) => clipped));
  }
}

export function structureWarnings(
  share: number | null,
  { strength, keepSpots }: Settings,
): Remark[] {
  if (share === null || share <= MUCH_STRUCTURE) return [];
  const text = `${Math.round(100 * share)}% of what is removed looks like structure, and not like noise.`;
  const purpose = 'To keep more of it';
  const advice =
    strength > 1 || keepSpots
      ? {
          purpose,
          setting: 'strength',
          value: strength > 1 ? 1 : Number((0.7 * strength).toFixed(2)),
        }
      : { purpose, setting: 'keepSpots', value: true };
  return [{ text, advice }];
}

/** Of grey images alone, whose values may be counts. A photograph is looked at, and is dithered for that. */
export function roundingWarnings(
  noise: readonly NoiseModel[],
  { layout, scale, isStack }: Conversion & { isStack: boolean },
): Remark[] {
  const limit = isStack ? ROUNDED_SIGMA.stack : ROUNDED_SIGMA.frame;
  const isLost = (model: NoiseModel): boolean =>
    model.kind !== 'unknown' && scale * typicalSigma(model) < limit;
  const isGrey = bandsOf(layout).every((band) => band.length === 1);
  if (layout.sampleType.kind === 'float' || !isGrey || !noise.some(isLost)) return [];
  const text =
    'The noise is about one level, so rounding to whole numbers loses much of what was gained.';
  return [
    { text, advice: { purpose: 'To keep the fractions', setting: 'bitDepth', value: 'float' } },
  ];
}

export function conversionWarnings({ layout, scale }: Conversion, clipped: number): Remark[] {
  const warnings: Remark[] = [];
  if (scale !== 1 && bandsOf(layout).every((band) => band.length === 1)) {
    const change = scale > 1 ? `multiplied by ${brief(scale)}` : `divided by ${brief(1 / scale)}`;
    warnings.push(`The values were ${change}, so that white stays white.`);
  }
  if (clipped > 0) {
    warnings.push({
      text: `${clipped} of the samples do not fit in ${layout.sampleType.bits} bits, and were clipped.`,
      advice: { purpose: 'To keep them', setting: 'bitDepth', value: 'float' },
    });
  }
  return warnings;
}

/** An image cannot be darker than its dark frames. */
export function darkWarnings(model: NoiseModel, dark: readonly DarkMaps[] | undefined): Remark[] {
  if (!dark || model.kind !== 'shaped') return [];
  const [{ level, sigma }] = model.curves[0];
  if (dark[0].level < level + 3 * sigma) return [];
  return [
    'The dark frames are brighter than the image, so they may have seen light, or had other settings.',
  ];
}

export function inChannel(channel: number, count: number, warnings: readonly Remark[]): Remark[] {
  return warnings.map((warning) =>
    count > 1 ? prefixed(`Channel ${channel + 1}: `, warning) : warning,
  );
}

function brief(value: number): number {
  return Number(value.toPrecision(6));
}
