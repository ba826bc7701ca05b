import {
  Group,
  type Matches,
  Matrix,
  nearestRows,
  type Raster,
  scoped,
} from '../../kernels/index.ts';
import { matchesAt } from '../steps/patch-places.ts';
import { removeLevels } from '../steps/principal-axes.ts';
import type { Weights } from '../contract/learning.ts';
import { readAtoms } from '../learned/atoms.ts';

export const PATCH = 7;
const AREA = PATCH ** 2;

/** An orthonormal basis of patches: `atoms` has one in each row, and `turned` in each column. */
export interface Basis {
  readonly atoms: Matrix;
  readonly turned: Matrix;
}

/** The trained PCA bases, each for one class of pattern. */
export class Bases {
  private readonly centres: Matrix;
  private readonly all: Basis[] = [];

  constructor(weights: Weights) {
    const classes = weights.setting('classes');
    this.centres = toMatrix(readAtoms(weights, 'centres', classes, AREA));
    const rows = readAtoms(weights, 'bases', classes * AREA, AREA);
    for (let first = 0; first < rows.length; first += AREA) {
      const atoms = straighten(toMatrix(rows.slice(first, first + AREA)));
      this.all.push({ atoms, turned: atoms.transposed() });
    }
  }

  /** The basis for the reference patch of each group. */
  choose(guide: Raster, groups: readonly Matches[]): Basis[] {
    const labels = scoped(() => {
      const places = matchesAt(groups.map((matches) => matches.position(0)));
      const patterns = new Group({ patch: PATCH, count: groups.length }).gather([guide], places);
      // The centres are all of one length, so contrast plays no part.
      return nearestRows(removeLevels(patterns), this.centres);
    });
    return Array.from(labels, (label) => this.all[label]);
  }
}

function toMatrix(rows: readonly Float32Array[]): Matrix {
  return Matrix.from(rows.length, AREA, (row, column) => rows[row][column]);
}

/** Storing them in eight bits left the rows not quite orthonormal. Each step A ← ½A·(3I − Aᵀ·A) squares the error. */
function straighten(atoms: Matrix): Matrix {
  scoped(() => {
    const [gram, next] = [new Matrix(AREA, AREA), new Matrix(AREA, AREA)];
    for (let step = 0; step < 3; step++) {
      atoms.copy(next.product(atoms, gram.gram(atoms).scale(-0.5).addToDiagonal(1.5)));
    }
  });
  return atoms;
}
