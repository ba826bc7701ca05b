import { type Convolution, Raster, scoped } from '../kernels/index.ts';

/** Few are needed, since each fit starts from the last. */
const STEPS = 3;

/**
 * One channel seen through a blur H, but only where M is 1. What lies beyond the tile has leaked
 * into it and is solved for too, so nothing is assumed of the borders, and they do not ring.
 */
export class Blurred {
  /** The w of the last fit, from which the next one starts. */
  private readonly dual: Raster;

  constructor(
    private readonly observed: Raster,
    private readonly seen: Raster,
    private readonly blur: Convolution,
  ) {
    this.dual = new Raster(observed);
  }

  /**
   * Replaces z by the x that minimises ‖M·(y − H·x)‖² + μ·‖x − z‖². That is z + Hᵀ·w, where
   * M·(H·Hᵀ + μ·I)·w = M·(y − H·z): conjugate gradients, with the answer for M = I to guide them.
   */
  fit(estimate: Raster, mu: number): void {
    const { observed, blur, dual } = this;
    scoped(() => {
      const [residual, direction, work] = [0, 1, 2].map(() => new Raster(estimate));
      residual.mix(1, observed, -1, blur.apply(work, estimate));
      this.restrict(residual.mix(1, residual, -1, blur.applyGram(work, dual, mu)));
      for (let step = 0, previous = Infinity; step < STEPS; step++) {
        const energy = this.restrict(blur.solveGram(work, residual, mu)).dot(residual);
        if (!(energy > 1e-12)) break;
        direction.mix(1, work, energy / previous, direction);
        const length = energy / this.restrict(blur.applyGram(work, direction, mu)).dot(direction);
        dual.mix(1, dual, length, direction);
        residual.mix(1, residual, -length, work);
        previous = energy;
      }
      estimate.mix(1, estimate, 1, blur.applyTransposed(work, dual));
    });
  }

  private restrict(raster: Raster): Raster {
    const [values, seen] = [raster.values, this.seen.values];
    for (let at = 0; at < values.length; at++) values[at] *= seen[at];
    return raster;
  }
}
