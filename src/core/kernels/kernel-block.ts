import { ComplexSquare } from './fourier.ts';
import type { Place } from './matcher.ts';
import { Matrix } from './matrix.ts';
import type { Raster } from './raster.ts';
import { wasm } from './runtime.ts';

/** One block of the kernel Wiener filter: a kernel shaped around a pixel, and a spectrum under it. */
export class KernelBlock {
  private readonly nearness: Matrix;
  private readonly kernel: Matrix;
  private readonly pair: ComplexSquare;
  private readonly filtered: ComplexSquare;
  private corner = 0;
  private mean = 0;
  /** Σk²: the share of the noise's variance in each frequency. */
  energy = 0;

  /** `size` is a power of two. The kernel falls off from the centre as a Gaussian of `spread`. */
  constructor(
    private readonly size: number,
    spread: number,
  ) {
    const exponent = (i: number): number => -((i - size / 2) ** 2) / (2 * spread ** 2);
    this.nearness = Matrix.from(size, size, (y, x) => exponent(y) + exponent(x));
    this.kernel = new Matrix(size, size);
    this.pair = new ComplexSquare(size);
    this.filtered = new ComplexSquare(size);
  }

  /** Centres the block on a pixel. Each guide narrows the kernel by exp(−sharpness·difference²). */
  shape({ x, y, z }: Place, guides: readonly { raster: Raster; sharpness: number }[]): void {
    const { size, kernel } = this;
    let exponents = this.nearness.pointer;
    this.corner = guides[0].raster.position(x - size / 2, y - size / 2, z);
    for (const { raster, sharpness } of guides) {
      const block = raster.pointer + this.corner;
      const level = raster.get(x, y, z);
      wasm.narrowKernel(
        kernel.pointer,
        exponents,
        block,
        4 * raster.stride,
        size,
        level,
        sharpness,
      );
      exponents = kernel.pointer;
    }
    this.energy = kernel.exponentiate().dot(kernel);
  }

  /** Shrinks the noisy spectrum by |A|²/(|A|² + noise), where A is the reference's. */
  filter(noisy: Raster, reference: Raster, noise: number): void {
    const { size, corner, pair, filtered, kernel } = this;
    const [guide, source] = [reference.pointer + corner, noisy.pointer + corner];
    this.mean = wasm.modulate(pair.pointer, kernel.pointer, guide, source, 4 * noisy.stride, size);
    wasm.shrinkSpectrum(filtered.pointer, pair.transform().pointer, size, noise);
    filtered.transform();
  }

  /** Adds the filtered block, weighed by k², to `sums`; and k² to `weights`. */
  addTo(sums: Raster, weights?: Raster): void {
    const { corner, filtered, kernel, size, mean } = this;
    const weightSums = weights ? weights.pointer + corner : 0;
    const stride = 4 * sums.stride;
    wasm.addBlock(
      sums.pointer + corner,
      weightSums,
      stride,
      filtered.pointer,
      kernel.pointer,
      size,
      mean,
    );
  }
}
