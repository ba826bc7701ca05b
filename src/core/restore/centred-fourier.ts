import { type Channels, Matrix, scoped } from '../kernels/index.ts';
import type { Size } from '../image/planes.ts';

type Complex = readonly [real: Matrix, imaginary: Matrix];

/** The orthonormal DFT of a line whose origin, like that of its spectrum, is in the middle. */
function dftMatrix(length: number): Complex {
  const middle = length >> 1;
  const part = (wave: (angle: number) => number): Matrix =>
    Matrix.from(
      length,
      length,
      (k, n) => wave((-2 * Math.PI * (k - middle) * (n - middle)) / length) / Math.sqrt(length),
    );
  return [part(Math.cos), part(Math.sin)];
}

/**
 * NumPy's fftshift(fft2(ifftshift(x), norm="ortho")), on a real and an imaginary channel. Scanners'
 * sizes are seldom powers of two, and matrix products cost little beside the priors.
 */
export class CentredFourier {
  private readonly down: Complex;
  private readonly across: Complex;

  constructor(private readonly size: Size) {
    this.down = dftMatrix(size.height);
    this.across = dftMatrix(size.width);
  }

  forward(channels: Channels): void {
    this.transform(channels, 1);
  }

  /** The inverse is the conjugate of the conjugate's transform. */
  inverse(channels: Channels): void {
    this.transform(channels, -1);
  }

  private transform(channels: Channels, sign: number): void {
    const { width, height } = this.size;
    scoped(() => {
      const [real, imaginary] = channels.map((raster) => {
        const matrix = new Matrix(height, width);
        for (let y = 0; y < height; y++) matrix.values.set(raster.row(y), y * matrix.stride);
        return matrix;
      });
      const result = times(times(this.down, [real, imaginary.scale(sign)]), this.across);
      result[1].scale(sign);
      result.forEach(({ values, stride }, c) => {
        for (let y = 0; y < height; y++)
          channels[c].row(y).set(values.subarray(y * stride, y * stride + width));
      });
    });
  }
}

function times([a, b]: Complex, [c, d]: Complex): Complex {
  const product = (left: Matrix, right: Matrix): Matrix =>
    new Matrix(left.rows, right.columns).product(left, right);
  const [real, imaginary] = [product(a, c), product(a, d)];
  return [real.mix(1, real, -1, product(b, d)), imaginary.mix(1, imaginary, 1, product(b, c))];
}
