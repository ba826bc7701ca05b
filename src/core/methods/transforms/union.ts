import { Codes, type Raster, scoped } from '../../kernels/index.ts';
import type { Random } from '../../random.ts';
import { during, duringStep, type Tile } from '../contract/method.ts';
import { approximate, BATCH, type Coding, encode, inBatches } from './coding.ts';
import type { SignalList } from './signal-list.ts';
import type { Transform } from './transform.ts';

export const PATCH = 8;
/** Patches in each iteration of learning, and how often they are coded. */
export const SAMPLE = 10_000;
const ROUNDS = 6;
/** A small picture gets fewer iterations: more would only learn its noise. */
const PATCHES_PER_ITERATION = 1000;
/** C. */
const TOLERANCE = 1.06;

/** Several transforms, of which each patch takes the one that suits it best. */
export interface Union {
  readonly members: readonly Transform[];
  /** Fits them to the codes that they have seen. */
  update(): void;
}

/** The squared error that a patch's code may leave: n·C²·σ². */
function budgetFor({ sigma }: Tile): number {
  return (PATCH * TOLERANCE * sigma) ** 2;
}

/** Sorts patches by the transform that needs the fewest coefficients, and then errs least. */
export function cluster(raster: Raster, tile: Tile, list: SignalList, union: Union): SignalList[] {
  const budget = budgetFor(tile);
  const labels = new Int32Array(list.count);
  const costs = new Float64Array(list.count).fill(PATCH ** 2 + 1);
  scoped(() => {
    const codes = new Codes(BATCH, PATCH ** 2);
    inBatches(raster, tile, list, (signals, first) => {
      union.members.forEach(({ analysis }, label) => {
        codes.product(signals, analysis);
        for (let row = 0, at = first; row < signals.count; row++, at++) {
          // A patch that needs no coefficient is the same under every transform.
          if (costs[at] < 1) continue;
          const cost = codes.dropWithin(row, budget, Math.floor(costs[at]));
          if (cost >= costs[at]) continue;
          costs[at] = cost;
          labels[at] = label;
        }
      });
    });
  });
  return list.split(labels, union.members.length);
}

function codingsOf(clusters: readonly SignalList[], tile: Tile, { members }: Union): Coding[] {
  const budget = budgetFor(tile);
  return clusters.map((list, label) => ({
    list,
    transform: members[label],
    sparsify: (codes, row) => Math.floor(codes.dropWithin(row, budget)),
  }));
}

/** Alternates between coding the clusters and fitting the transforms to them. */
export function fit(
  raster: Raster,
  tile: Tile,
  clusters: readonly SignalList[],
  union: Union,
): void {
  for (let round = 0; round < ROUNDS; round++) {
    codingsOf(clusters, tile, union).forEach((coding, label) =>
      encode(raster, duringStep(duringStep(tile, round, ROUNDS), label, clusters.length), coding),
    );
    union.update();
  }
}

export interface UnionPass {
  readonly list: SignalList;
  readonly union: Union;
  /** How often a fresh sample is clustered and learned from. */
  readonly iterations: number;
  readonly random: Random;
}

/** Learns the union further, then replaces the raster by the mean of its coded patches. */
export function cleanByUnion(raster: Raster, tile: Tile, pass: UnionPass): void {
  const { list, union, random } = pass;
  const iterations = Math.min(pass.iterations, Math.ceil(list.count / PATCHES_PER_ITERATION));
  for (let iteration = 0; iteration < iterations; iteration++) {
    const part = duringStep(during(tile, 0, 0.6), iteration, iterations);
    const clusters = cluster(raster, during(part, 0, 0.5), list.sample(SAMPLE, random), union);
    fit(raster, during(part, 0.5, 1), clusters, union);
  }
  const clusters = cluster(raster, during(tile, 0.6, 0.9), list, union);
  approximate(raster, during(tile, 0.9, 1), codingsOf(clusters, tile, union));
}
