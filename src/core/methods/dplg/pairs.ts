import {
  Eigen,
  Group,
  type Matches,
  Matrix,
  type Raster,
  scoped,
  Vector,
} from '../../kernels/index.ts';
import type { Tile } from '../contract/method.ts';
import { matchesAt } from '../steps/patch-places.ts';
import { removeLevels } from '../steps/principal-axes.ts';

const LEVELS = 7;
/** Leaves are merged if this many leading axes of both their dictionaries span the same space. */
const LEADING = 3;
const SAME_SPACE = 0.99;

/** Two orthonormal dictionaries, an atom in each row. They code a square patch X as A·X·Bᵀ. */
export class Pair {
  readonly down: Eigen;
  readonly across: Eigen;
  readonly centre: Vector;

  constructor(readonly patch: number) {
    this.down = new Eigen(patch);
    this.across = new Eigen(patch);
    this.centre = new Vector(patch * patch);
  }

  /** Two-dimensional PCA: the axes of the patches' columns, and those of their rows. */
  learn(centred: Group): this {
    const { patch } = this;
    scoped(() => {
      const gram = new Matrix(centred.columns, centred.columns).gram(centred);
      const summed = (along: number, over: number): Matrix =>
        Matrix.from(patch, patch, (i, j) => {
          let sum = 0;
          for (let k = 0; k < patch; k++)
            sum += gram.get(i * along + k * over, j * along + k * over);
          return sum;
        });
      this.down.decompose(summed(patch, 1));
      this.across.decompose(summed(1, patch));
    });
    this.centre.copy(centred.mean);
    return this;
  }

  /** The first `count` products of an atom of each, as patches in the columns. */
  atoms(count = this.patch ** 2): Matrix {
    const { patch, down, across } = this;
    return Matrix.from(
      patch * patch,
      count,
      (pixel, atom) =>
        down.vectors.get(Math.floor(atom / patch), Math.floor(pixel / patch)) *
        across.vectors.get(atom % patch, pixel % patch),
    );
  }
}

/** Grows a tree on a sample of patches, and learns a pair for each distinct leaf. */
export function learnPairs(picture: Raster, sample: Matches, patch: number): Pair[] {
  const positions = Array.from({ length: sample.count }, (_, index) => sample.position(index));
  const patchesAt = (members: readonly number[]): Group =>
    removeLevels(
      new Group({ patch, count: members.length }).gather([picture], matchesAt(members)),
    ).centre();
  const learn = (pair: Pair, members: readonly number[]): Pair =>
    scoped(() => pair.learn(patchesAt(members)));

  const leavesOf = (members: readonly number[], level: number): (readonly number[])[] => {
    if (level === LEVELS || members.length < 2 * patch * patch) return [members];
    const isHigh = scoped(() => {
      const patches = patchesAt(members);
      const scores = new Matrix(members.length, 1).product(
        patches,
        new Pair(patch).learn(patches).atoms(1),
      );
      return splitInTwo(members.map((_, row) => scores.get(row, 0)));
    });
    const halves = [false, true].map((side) => members.filter((_, row) => isHigh[row] === side));
    if (halves.some(({ length }) => length < patch)) return [members];
    return halves.flatMap((half) => leavesOf(half, level + 1));
  };

  const merged: { pair: Pair; members: readonly number[] }[] = [];
  for (const members of leavesOf(positions, 0)) {
    const pair = learn(new Pair(patch), members);
    const twin = merged.find((other) => isSame(other.pair, pair));
    if (twin) learn(twin.pair, (twin.members = twin.members.concat(members)));
    else merged.push({ pair, members });
  }
  return merged.map(({ pair }) => pair);
}

/** Two-means of centred numbers. */
function splitInTwo(scores: readonly number[]): boolean[] {
  let boundary = 0;
  for (let round = 0; round < 5; round++) {
    let [low, high, highCount] = [0, 0, 0];
    for (const score of scores) {
      if (score > boundary) high += score;
      else low += score;
      if (score > boundary) highCount++;
    }
    boundary = (high / highCount + low / (scores.length - highCount)) / 2;
  }
  return scores.map((score) => score > boundary);
}

function isSame(a: Pair, b: Pair): boolean {
  return similarity(a.down, b.down) > SAME_SPACE && similarity(a.across, b.across) > SAME_SPACE;
}

/** Nearness on the Grassmann manifold: the mean cosine of the angles between two leading spaces. */
export function similarity(a: Pick<Eigen, 'vectors'>, b: Pick<Eigen, 'vectors'>): number {
  return scoped(() => {
    const overlap = Matrix.from(LEADING, LEADING, (i, j) => {
      let sum = 0;
      for (let k = 0; k < a.vectors.columns; k++) sum += a.vectors.get(i, k) * b.vectors.get(j, k);
      return sum;
    });
    const squares = new Eigen(LEADING).valuesOf(new Matrix(LEADING, LEADING).gram(overlap));
    let sum = 0;
    for (let k = 0; k < LEADING; k++) sum += Math.sqrt(Math.max(squares.at(k), 0));
    return sum / LEADING;
  });
}

/** For each pair, the groups whose reference it codes with the least sum of magnitudes. */
export function sortBySparsity(
  picture: Raster,
  tile: Tile,
  { pairs, matches: groups }: { pairs: readonly Pair[]; matches: readonly Matches[] },
): Map<Pair, Matches[]> {
  const least = new Float32Array(groups.length).fill(Infinity);
  const choices = new Int32Array(groups.length);
  scoped(() => {
    const shape = { patch: pairs[0].patch, count: groups.length };
    const references = new Group(shape).gather(
      [picture],
      matchesAt(groups.map((kin) => kin.position(0))),
    );
    removeLevels(references);
    const [codes, centre] = [new Group(shape), new Vector(references.columns)];
    pairs.forEach((pair, choice) => {
      tile.progress.report(choice / pairs.length);
      scoped(() => {
        const atoms = pair.atoms();
        const offsets = centre.product(pair.centre, atoms).values;
        const { values, rows, columns, stride } = codes.product(references, atoms);
        for (let row = 0; row < rows; row++) {
          let sum = 0;
          for (let k = 0; k < columns; k++) sum += Math.abs(values[row * stride + k] - offsets[k]);
          if (sum >= least[row]) continue;
          least[row] = sum;
          choices[row] = choice;
        }
      });
    });
  });
  return new Map(
    pairs.map((pair, choice) => [pair, groups.filter((_, row) => choices[row] === choice)]),
  );
}
