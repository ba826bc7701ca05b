import {
  Aggregator,
  Block,
  Cholesky,
  ComplexSquare,
  Eigen,
  Group,
  Matcher,
  Matches,
  Matrix,
  Raster,
  scoped,
  thresholdDct,
  useVariant,
} from '../src/core/kernels/index.ts';
import { Random } from '../src/core/random.ts';
import { enableRelaxedSimd } from '../src/engine/workers/v8-flags.ts';

/** A kernel at a size that the methods use, and the textbook count of its operations. */
interface Workload {
  readonly label: string;
  readonly flops: number;
  readonly work: () => unknown;
}

/** Each kernel's speed on one core, in both builds, beside the matrix product's. */
export function run(): void {
  enableRelaxedSimd();
  for (const variant of ['relaxed', 'plain'] as const) {
    if (!useVariant(variant)) continue;
    console.log(`${`${variant} SIMD`.padEnd(40)}      µs   GFLOP/s   of product`);
    let productSpeed: number | undefined;
    for (const { label, flops, work } of [...algebra(), ...patches(), ...transforms()]) {
      const microseconds = timeOf(work);
      const speed = flops / microseconds / 1000;
      productSpeed ??= speed;
      const cells = [
        microseconds.toFixed(1).padStart(8),
        speed.toFixed(1).padStart(10),
        `${Math.round((100 * speed) / productSpeed)}%`.padStart(13),
      ];
      console.log(label.padEnd(40) + cells.join(''));
    }
  }
}

/** In microseconds, from the quickest of many short rounds: the others were disturbed. */
function timeOf(work: () => unknown): number {
  let least = Infinity;
  for (let round = 0; round < 30; round++) {
    const start = performance.now();
    let calls = 0;
    for (; performance.now() < start + 10; calls += 16) for (let i = 0; i < 16; i++) work();
    least = Math.min(least, (1000 * (performance.now() - start)) / calls);
  }
  return least;
}

const random = new Random(1);
const randomMatrix = (rows: number, columns: number): Matrix =>
  Matrix.from(rows, columns, () => random.normal());

function randomRaster(side: number): Raster {
  const samples = Float32Array.from({ length: side * side }, () => random.normal());
  return Raster.from(samples, { width: side, height: side, depth: 1 });
}

function algebra(): Workload[] {
  const [wide, tall, out] = [randomMatrix(64, 80), randomMatrix(80, 64), new Matrix(64, 64)];
  const [large, small] = [
    new Matrix(64, 64).gram(tall),
    new Matrix(32, 32).gram(randomMatrix(64, 32)),
  ];
  const [cholesky, eigen, inverse] = [new Cholesky(32), new Eigen(64), new Matrix(32, 32)];
  return [
    { label: 'Product, 64×80×64', flops: 2 * 64 * 80 * 64, work: () => out.product(wide, tall) },
    { label: 'Gram matrix, 64 of 80', flops: 64 * 65 * 80, work: () => out.gram(tall) },
    {
      label: 'Inverse by Cholesky, 32',
      flops: 32 ** 3,
      work: () => cholesky.invert(inverse.copy(small)),
    },
    { label: 'Eigenpairs, 64', flops: 9 * 64 ** 3, work: () => eigen.decompose(out.copy(large)) },
  ];
}

function patches(): Workload[] {
  const channels = [randomRaster(128)];
  const search = { patch: 8, count: 32, window: 32 };
  const [matcher, matches] = [new Matcher(channels, search), new Matches(32)];
  const match = (): Matches => matcher.find({ x: 60, y: 60, z: 0 }, matches);
  const group = new Group(search).gather(channels, match());
  const aggregator = new Aggregator(channels, 8, 0.5);
  return [
    { label: 'Matching, 8×8 in a 32×32 window', flops: 3 * 64 * 32 * 32, work: match },
    {
      label: 'Aggregation, 32 patches of 8×8',
      flops: 5 * 64 * 32,
      work: () => aggregator.add(group, matches),
    },
  ];
}

function transforms(): Workload[] {
  const [square, raster, block] = [new ComplexSquare(32), randomRaster(128), new Block(1024)];
  const starts = Array.from({ length: 61 }, (_, i) => 2 * i);
  const blocks = { columns: starts, rows: starts, threshold: 1 };
  // 8-point DCTs of about 40 operations: 16 a block, and its share of its band's.
  const dctFlops = 40 * starts.length * (16 * starts.length + 2 * 128);
  return [
    { label: 'FFT, 32×32', flops: 5 * 1024 * Math.log2(1024), work: () => square.transform() },
    {
      label: 'Sliding DCT, 128×128 at step 2',
      flops: dctFlops,
      work: () => scoped(() => thresholdDct(raster, blocks)),
    },
    {
      label: 'Exponential, 1,024 values',
      flops: 14 * 1024,
      work: () => block.fill(-1).exponentiate(),
    },
  ];
}
