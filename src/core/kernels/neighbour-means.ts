import { Block } from './block.ts';
import { type Channels, cloneChannels, Raster } from './raster.ts';
import { wasm } from './runtime.ts';

export interface Likeness {
  /** One frame for each feature. */
  readonly features: Raster;
  /** The distance between features at which a weight falls to 1/e. */
  readonly h: number;
}

/** Non-local means: each pixel's mean with those of like features. Its own weight is 1. */
export class NeighbourMeans {
  /** The channels, and then ones, whose sums are the total weights. */
  private readonly values: Channels;
  private readonly sums: Channels;
  private readonly weights: Block;

  constructor(
    channels: Channels,
    private readonly likeness: Likeness,
  ) {
    this.values = [...channels, new Raster(channels[0]).fill(1)];
    this.sums = cloneChannels(this.values);
    this.weights = new Block(channels[0].stride, 4);
  }

  /** Adds row y's pairs with later pixels within `radius`. Each pair serves both its pixels. */
  addRow(y: number, radius: number): void {
    const { width, height } = this.values[0];
    const reach = Math.min(radius, width - 1);
    for (let down = 0; down <= radius && y + down < height; down++) {
      for (let right = down === 0 ? 1 : -reach; right <= reach; right++) {
        const here = this.values[0].position(Math.max(-right, 0), y);
        const there = this.values[0].position(Math.max(right, 0), y + down);
        this.addPairs(here, there, width - Math.abs(right));
      }
    }
  }

  finish(): Channels {
    const total = this.sums[this.sums.length - 1];
    return this.sums.slice(0, -1).map((sums) => sums.normalise(total));
  }

  private addPairs(here: number, there: number, count: number): void {
    const { features, h } = this.likeness;
    const { pointer, depth } = features;
    const weights = this.weights.pointer;
    const frame = features.position(0, 0, 1);
    wasm.weighPairs(weights, count, pointer + here, pointer + there, frame, depth, h);
    for (let c = 0; c < this.sums.length; c++) {
      const sums = this.sums[c].pointer;
      const values = this.values[c].pointer;
      wasm.addWeighted(sums + here, weights, values + there, count);
      wasm.addWeighted(sums + there, weights, values + here, count);
    }
  }
}
