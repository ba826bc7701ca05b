import type { Size } from '../geometry.ts';
import { Block } from './block.ts';
import { floats, roundUp, wasm } from './runtime.ts';

export interface Shape extends Size {
  readonly depth: number;
}

/** One channel of a tile in kernel memory: `depth` frames, one after another. */
export class Raster extends Block implements Shape {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  /** Floats from one row to the next. */
  readonly stride: number;

  constructor({ width, height, depth }: Shape) {
    // An odd number of cache lines, so that the rows of a patch do not evict each other.
    const stride = roundUp(width, 16) | 16;
    // Matching reads in blocks, which may overhang the last row.
    super(stride * height * depth, 4 * stride);
    this.width = width;
    this.height = height;
    this.depth = depth;
    this.stride = stride;
  }

  /** From unpadded samples, with a mirrored `margin` around each frame. */
  static from(samples: Float32Array, shape: Shape, margin = 0): Raster {
    const { width, height } = shape;
    const row = (y: number, z: number): Float32Array =>
      samples.subarray((z * height + y) * width, (z * height + y + 1) * width);
    return Raster.fromRows(row, shape, margin);
  }

  private static fromRows(
    row: (y: number, z: number) => Float32Array,
    shape: Shape,
    margin: number,
  ): Raster {
    const { width, height, depth } = shape;
    const raster = new Raster({ width: width + 2 * margin, height: height + 2 * margin, depth });
    for (let z = 0; z < depth; z++) {
      for (let y = 0; y < raster.height; y++) {
        const start = raster.address(margin, y, z) / 4;
        floats.set(row(mirror(y - margin, height), z), start);
        for (let beyond = 1; beyond <= margin; beyond++) {
          floats[start - beyond] = floats[start + mirror(-beyond, width)];
          floats[start + width - 1 + beyond] = floats[start + mirror(width - 1 + beyond, width)];
        }
      }
    }
    return raster;
  }

  /** The samples without padding, and without a `margin`. */
  toSamples(margin = 0): Float32Array {
    const width = this.width - 2 * margin;
    const height = this.height - 2 * margin;
    const samples = new Float32Array(width * height * this.depth);
    for (let z = 0; z < this.depth; z++) {
      for (let y = 0; y < height; y++) {
        samples.set(
          this.row(y + margin, z).subarray(margin, margin + width),
          (z * height + y) * width,
        );
      }
    }
    return samples;
  }

  /** A copy with a mirrored margin around each frame. */
  padded(margin: number): Raster {
    return Raster.fromRows((y, z) => this.row(y, z), this, margin);
  }

  /** Takes the middle of a raster that has a margin. */
  cropFrom(padded: Raster): this {
    const margin = (padded.width - this.width) / 2;
    for (let z = 0; z < this.depth; z++) {
      for (let y = 0; y < this.height; y++) {
        const start = padded.address(margin, y + margin, z) / 4;
        floats.copyWithin(this.address(0, y, z) / 4, start, start + this.width);
      }
    }
    return this;
  }

  /** After a kernel that writes whole vectors, so that the end of each row holds zeros again. */
  clearPadding(): this {
    const { width, stride } = this;
    const [start, end] = [this.pointer / 4, (this.pointer + this.bytes) / 4];
    for (let row = start; row < end; row += stride) {
      for (let at = row + width; at < row + stride; at++) floats[at] = 0;
    }
    return this;
  }

  clone(): Raster {
    return new Raster(this).copy(this);
  }

  /** A view that is good until the next allocation. */
  row(y: number, z = 0): Float32Array {
    const start = this.address(0, y, z) / 4;
    return floats.subarray(start, start + this.width);
  }

  get(x: number, y: number, z = 0): number {
    return floats[this.address(x, y, z) / 4];
  }

  /** Names a place in every raster of this shape. */
  position(x: number, y: number, z = 0): number {
    return 4 * ((z * this.height + y) * this.stride + x);
  }

  /** Undoes `position`. */
  placeOf(position: number): { x: number; y: number; z: number } {
    const row = Math.floor(position / 4 / this.stride);
    return {
      x: (position / 4) % this.stride,
      y: row % this.height,
      z: Math.floor(row / this.height),
    };
  }

  address(x: number, y: number, z = 0): number {
    return this.pointer + this.position(x, y, z);
  }

  /** Turns weighted sums into means, in which a `prior` counts with `priorWeight`. */
  normalise(weights: Raster, prior: Raster = this, priorWeight = 1e-20): this {
    wasm.normalise(this.pointer, weights.pointer, prior.pointer, priorWeight, this.bytes);
    return this;
  }
}

/** The channels of a tile, all of one shape. */
export type Channels = readonly Raster[];

/** Sets each channel of `out` to a·x + b·y. */
export function mixChannels(
  out: Channels,
  a: number,
  x: Channels,
  b: number,
  y: Channels,
): Channels {
  return out.map((raster, channel) => raster.mix(a, x[channel], b, y[channel]));
}

export function cloneChannels(channels: Channels): Channels {
  return channels.map((raster) => raster.clone());
}

/** Folds an index into 0…size − 1, as if mirrors stood at both edges. */
function mirror(index: number, size: number): number {
  const folded = ((index % (2 * size)) + 2 * size) % (2 * size);
  return folded < size ? folded : 2 * size - 1 - folded;
}
