import type { Size } from '../geometry.ts';
import { ComplexSquare } from './fourier.ts';
import type { Raster } from './raster.ts';

/** The picture of a point that lies at half the width and height, rounded down. */
export interface PointSpread extends Size {
  readonly weights: Float32Array;
}

/**
 * A convolution H of single frames, by FFT. It is exact wherever the kernel lies within the frame.
 * Each method may write to the raster that it reads.
 */
export class Convolution {
  private readonly response: ComplexSquare;
  private readonly work: ComplexSquare;

  /** `frame` is no smaller than the kernel. */
  constructor({ width, height, weights }: PointSpread, frame: Size) {
    const size = 2 ** Math.ceil(Math.log2(Math.max(frame.width, frame.height, 4)));
    const wrap = (at: number, side: number): number => (at - (side >> 1) + size) % size;
    this.response = new ComplexSquare(size);
    this.work = new ComplexSquare(size);
    weights.forEach((weight, at) =>
      this.response.set(wrap(Math.floor(at / width), height), wrap(at % width, width), weight),
    );
    this.response.transform();
  }

  /** out = H·x. */
  apply(out: Raster, x: Raster): Raster {
    return this.filter(out, x, () => this.multiply(1));
  }

  /** out = Hᵀ·x. */
  applyTransposed(out: Raster, x: Raster): Raster {
    return this.filter(out, x, () => this.multiply(-1));
  }

  /** out = (H·Hᵀ + ridge·I)·x. */
  applyGram(out: Raster, x: Raster, ridge: number): Raster {
    return this.filter(out, x, () => this.weigh(ridge, false));
  }

  /** out = (H·Hᵀ + ridge·I)⁻¹·x, but for what the inverse carries across the frame's edges. */
  solveGram(out: Raster, x: Raster, ridge: number): Raster {
    return this.filter(out, x, () => this.weigh(ridge, true));
  }

  /** `change` leaves the conjugate of the new spectrum, so a second forward transform inverts. */
  private filter(out: Raster, x: Raster, change: () => void): Raster {
    const { size, values } = this.work.fill(0);
    for (let y = 0; y < x.height; y++) {
      const row = x.row(y);
      for (let at = 0; at < row.length; at++) values[2 * y * size + realPlace(at)] = row[at];
    }
    this.work.transform();
    change();
    this.work.transform();
    const scale = 1 / size ** 2;
    for (let y = 0; y < out.height; y++) {
      const row = out.row(y);
      for (let at = 0; at < row.length; at++)
        row[at] = scale * values[2 * y * size + realPlace(at)];
    }
    return out;
  }

  private multiply(sign: number): void {
    const [spectrum, response] = [this.work.values, this.response.values];
    for (let frequency = 0; frequency < spectrum.length / 2; frequency++) {
      const at = realPlace(frequency);
      const real = spectrum[at];
      const imaginary = spectrum[at + 4];
      spectrum[at] = real * response[at] - sign * imaginary * response[at + 4];
      spectrum[at + 4] = -(imaginary * response[at] + sign * real * response[at + 4]);
    }
  }

  private weigh(ridge: number, inverse: boolean): void {
    const [spectrum, response] = [this.work.values, this.response.values];
    for (let frequency = 0; frequency < spectrum.length / 2; frequency++) {
      const at = realPlace(frequency);
      const power = response[at] * response[at] + response[at + 4] * response[at + 4] + ridge;
      const gain = inverse ? 1 / power : power;
      spectrum[at] *= gain;
      spectrum[at + 4] *= -gain;
    }
  }
}

/** Four real parts are followed by their four imaginary parts. */
function realPlace(index: number): number {
  return index + (index & ~3);
}
