import type { Planes } from '../../image/planes.ts';
import {
  AREA,
  type Place,
  placeBlocks,
  RADIUS,
  RING_COUNT,
  spectraOf,
  transformBlocks,
} from './blocks.ts';
import { FlatBlocks } from './flat-blocks.ts';
import { halve } from '../../image/pyramid.ts';
import { clamp, indices, mean } from '../../image/statistics.ts';

/** What the flattest parts of one channel hold. Each figure is the σ of white noise as strong. */
export interface Spectrum {
  /** At full size, from coarse to fine: about 0.09, 0.15, 0.23, 0.33, 0.43 and 0.54 cycles a pixel. */
  readonly rings: readonly number[];
  /** The coarsest ring at full size, half size and so on, for as long as there are blocks. */
  readonly octaves: readonly number[];
  /**
   * The very flattest blocks' σ over that of the flatter quarter. Noise is everywhere alike, and
   * gives nearly 1. Texture comes and goes, and gives less.
   */
  readonly evenness: number;
  /** Of a flat block's frequencies. Noise gives 3, and texture, which favours a few, gives more. */
  readonly kurtosis: number;
  /** The σ at each of a block's 64 DCT frequencies. */
  readonly frequencies: readonly number[];
}

const BLOCKS = 5000;
export const FEWEST_BLOCKS = 12;
const FLAT_SHARE = 0.2;
/** What texture in one channel says of the others. */
const OTHER_CHANNELS = 0.3;

/** Measures each channel of crops whose noise is the same at every brightness. */
export function measureSpectra(crops: readonly Planes[], octaveCount: number): Spectrum[] {
  const sizes: FlatBlocks[][] = [];
  const fullSize = placeBlocks(crops, BLOCKS);
  for (let octave = 0, scaled = crops; octave < octaveCount; octave++) {
    if (octave > 0) scaled = scaled.map((crop) => halve(crop));
    const places = octave > 0 ? placeBlocks(scaled, BLOCKS >> octave) : fullSize;
    if (octave > 0 && places.length < FEWEST_BLOCKS) break;
    const channels = crops[0].channels.map((_, at) => new FlatBlocks(transformBlocks(places, at)));
    for (const channel of channels) {
      for (const other of channels) if (other !== channel) channel.heed(other, OTHER_CHANNELS);
    }
    sizes.push(channels);
  }
  return sizes[0].map((blocks, channel) => {
    const middle = (share: number): number => blocks.variance({ first: 1, last: 3 }, share);
    const flattest = blocks.flattest(shareOf(blocks)).map((block) => fullSize[block]);
    return {
      ...readFrequencies(flattest, channel),
      rings: indices(RING_COUNT).map((ring) => sigmaIn(blocks, ring)),
      octaves: sizes.map((channels, octave) => 2 ** octave * sigmaIn(channels[channel], 0)),
      evenness: Math.sqrt(middle(Math.max(0.03, Math.min(40 / blocks.count, 0.25))) / middle(0.25)),
    };
  });
}

function sigmaIn(blocks: FlatBlocks, ring: number): number {
  return Math.sqrt(blocks.variance({ first: ring, last: ring }, shareOf(blocks)));
}

function shareOf({ count }: FlatBlocks): number {
  return clamp(30 / count, FLAT_SHARE, 1);
}

/** Those that neither a gradient nor compression has much say in. */
const MIDDLE_FREQUENCIES = indices(AREA).filter((at) => RADIUS[at] > 1 && RADIUS[at] <= 5);

function readFrequencies(
  places: readonly Place[],
  channel: number,
): Pick<Spectrum, 'frequencies' | 'kurtosis'> {
  const variances = new Float64Array(AREA);
  const coefficients = spectraOf(places, channel);
  const blocks = places.map((_, index) => {
    const block = coefficients.subarray(AREA * index, AREA * (index + 1));
    for (let at = 1; at < AREA; at++) variances[at] += block[at] ** 2 / places.length;
    return block;
  });
  // Each frequency, and then each block, is brought to the same power.
  const kurtoses = blocks.map((block) => {
    let [squares, fourths] = [0, 0];
    for (const at of MIDDLE_FREQUENCIES) {
      const power = block[at] ** 2 / variances[at];
      squares += power;
      fourths += power * power;
    }
    return ((MIDDLE_FREQUENCIES.length + 2) * fourths) / squares ** 2 || 3;
  });
  return { frequencies: Array.from(variances, Math.sqrt), kurtosis: mean(kurtoses) };
}
