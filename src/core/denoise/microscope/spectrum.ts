import { Block, BlockSpectra, type Raster } from '../../kernels/index.ts';
import { indices } from '../../image/statistics.ts';

/** Beyond this share of the highest frequency, the power that a pilot lacks is all noise. */
const OUTER = 0.6;
/** Power counts as the specimen's once it is this many standard errors above the noise. */
const SIGNIFICANCE = 1.5;

/** Reads a noisy stack and its pilot block by block, both already transformed across the frames. */
export class BlockReader {
  readonly noisy: BlockSpectra;
  readonly pilot: BlockSpectra;
  /** Each coefficient's distance from the block's mean, rounded. */
  readonly rings: readonly number[];
  private readonly outer: Block;

  constructor(
    private readonly stacks: { readonly noisy: Raster; readonly pilot: Raster },
    readonly side: number,
  ) {
    const { depth } = stacks.noisy;
    this.noisy = new BlockSpectra(side, depth);
    this.pilot = new BlockSpectra(side, depth);
    this.rings = indices(side * side).map((at) =>
      Math.round(Math.hypot(at % side, Math.floor(at / side))),
    );
    const isOuter = this.rings.map((ring) => Number(ring > OUTER * side));
    const count = depth * isOuter.filter(Boolean).length;
    this.outer = new Block(side * side * depth);
    for (let z = 0; z < depth; z++) this.outer.values.set(isOuter, z * side * side);
    this.outer.scale(1 / count);
  }

  /** Returns the block's own variance of noise, which mends whatever the noise model has wrong. */
  read(x: number, y: number): number {
    this.noisy.transform(this.stacks.noisy, x, y);
    this.pilot.transform(this.stacks.pilot, x, y);
    return Math.abs(this.noisy.energy(this.outer) - this.pilot.energy(this.outer));
  }
}

/** What the specimen holds at each frequency, as a mean over a tile. */
export class SpecimenSpectrum {
  readonly power: BlockSpectra;
  /** The mean variance of the noise. */
  readonly noise: number;
  /** The mean gain of a Wiener filter: the share of all frequencies that the specimen fills. */
  readonly fill: number;
  /** Favours the frequencies where a block's power says most of its contrast. */
  private readonly telling: Block;
  private readonly usualContrast: number;

  constructor(reader: BlockReader, places: readonly { x: number; y: number }[]) {
    const { side, depth } = reader.noisy;
    const length = side * side * depth;
    this.power = new BlockSpectra(side, depth);
    this.telling = new Block(length);
    const [noisyPower, pilotPower] = [new Block(length), new Block(length)];
    let noise = 0;
    for (const { x, y } of places) {
      noise += reader.read(x, y) / places.length;
      const { noisy, pilot } = reader;
      noisyPower.mix(1, noisyPower, 1 / places.length, noisy.multiply(noisy, noisy));
      pilotPower.mix(1, pilotPower, 1 / places.length, pilot.multiply(pilot, pilot));
    }
    this.noise = noise;
    const [seen, power, telling] = [noisyPower.values, this.power.values, this.telling.values];
    let gains = 0;
    for (let start = 0; start < length; start += side * side) {
      const rings = excessByRing(seen.subarray(start), reader.rings, places.length, noise);
      reader.rings.forEach((ring, at) => {
        power[start + at] = noise * rings[ring];
        telling[start + at] = rings[ring] / (1 + rings[ring]) ** 2;
        gains += rings[ring] / (1 + rings[ring]);
      });
    }
    telling[0] = 0;
    this.fill = gains / length;
    this.usualContrast = this.telling.dot(pilotPower);
  }

  /** How much stronger than usual the specimen is in a block. */
  contrastOf(pilot: BlockSpectra): number {
    return this.usualContrast > 0 ? pilot.energy(this.telling) / this.usualContrast : 1;
  }
}

/** Each ring's power beyond the noise, as a multiple of it. Optics only ever let it fall outwards. */
function excessByRing(
  powers: Float32Array,
  rings: readonly number[],
  blocks: number,
  noise: number,
): number[] {
  const pools = indices(rings[rings.length - 1] + 1).map(() => ({ sum: 0, count: 0, width: 1 }));
  rings.forEach((ring, at) => {
    pools[ring].sum += powers[at] / noise - 1;
    pools[ring].count++;
  });
  // A ring that rises above the one before is pooled with it (isotonic regression).
  for (let at = 1; at < pools.length; at++) {
    const [inner, outer] = [pools[at - 1], pools[at]];
    if (outer.sum / outer.count <= inner.sum / inner.count) continue;
    inner.sum += outer.sum;
    inner.count += outer.count;
    inner.width += outer.width;
    pools.splice(at, 1);
    at = Math.max(at - 2, 0);
  }
  return pools.flatMap(({ sum, count, width }) => {
    const [excess, error] = [sum / count, SIGNIFICANCE * Math.sqrt(2 / (count * blocks))];
    return new Array<number>(width).fill(excess > error ? excess - error ** 2 / excess : 0);
  });
}
