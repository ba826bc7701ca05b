/** Seeded numbers, the same on every machine. */
export class Random {
  private state: number;

  constructor(...seeds: number[]) {
    this.state = seeds.reduce((state, seed) => scramble(state + seed), 0x6b696e64);
  }

  /** Uniform in (0, 1). */
  uniform(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return ((scramble(this.state) >>> 0) + 0.5) / 2 ** 32;
  }

  /** A whole number from 0 to `count` − 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Gaussian with mean 0 and σ 1 (Box and Muller). */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}

/** Mixes 32 bits so that neighbouring inputs give unrelated outputs. */
export function scramble(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}
