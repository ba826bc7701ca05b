import type { Planes } from '../planes.ts';
import { FlatBlocks, placeBlocks, RING_COUNT, transformBlocks } from './blocks.ts';
import { halve } from './pyramid.ts';
import { indices } from './statistics.ts';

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
}

const BLOCKS = 5000;
export const FEWEST_BLOCKS = 12;
const FLAT_SHARE = 0.2;
/** What texture in one channel says of the others. */
const OTHER_CHANNELS = 0.3;

/** Measures each channel of crops whose noise is the same at every brightness. */
export function measureSpectra(crops: readonly Planes[], octaveCount: number): Spectrum[] {
  const sizes: FlatBlocks[][] = [];
  for (let octave = 0, scaled = crops; octave < octaveCount; octave++) {
    if (octave > 0) scaled = scaled.map((crop) => halve(crop));
    const places = placeBlocks(scaled, BLOCKS >> octave);
    if (octave > 0 && places.length < FEWEST_BLOCKS) break;
    const channels = crops[0].channels.map((_, at) => new FlatBlocks(transformBlocks(places, at)));
    for (const channel of channels) {
      for (const other of channels) if (other !== channel) channel.heed(other, OTHER_CHANNELS);
    }
    sizes.push(channels);
  }
  return sizes[0].map((blocks, channel) => {
    const middle = (share: number): number => blocks.variance({ first: 1, last: 3 }, share);
    return {
      rings: indices(RING_COUNT).map((ring) => sigmaIn(blocks, ring)),
      octaves: sizes.map((channels, octave) => 2 ** octave * sigmaIn(channels[channel], 0)),
      evenness: Math.sqrt(middle(Math.max(0.03, Math.min(40 / blocks.count, 0.25))) / middle(0.25)),
    };
  });
}

function sigmaIn(blocks: FlatBlocks, ring: number): number {
  const share = Math.min(Math.max(FLAT_SHARE, 30 / blocks.count), 1);
  return Math.sqrt(blocks.variance({ first: ring, last: ring }, share));
}
