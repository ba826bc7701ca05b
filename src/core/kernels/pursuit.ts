import { Matrix, Vector } from './matrix.ts';
import { wasm } from './runtime.ts';

/** A signal as a sum of a few atoms. */
export interface Code {
  readonly atoms: readonly number[];
  readonly amounts: readonly number[];
}

/** Orthogonal matching pursuit that takes, each time, the atom that lowers the residual most. */
export class Pursuit {
  /** The caller sets these to the signal's product with each atom, and `code` spoils them. */
  readonly products: Vector;
  /** What each atom's gain is multiplied by; 1 at first. */
  readonly favour: Vector;
  private readonly norms: Vector;
  private readonly shadows: Matrix;

  /** `gram` holds the products of atoms of unit length, and may change between signals. */
  constructor(
    private readonly gram: Matrix,
    private readonly mostAtoms: number,
  ) {
    const count = gram.rows;
    [this.products, this.norms, this.favour] = [0, 1, 2].map(() => new Vector(count));
    this.favour.values.fill(1, 0, count);
    this.shadows = new Matrix(mostAtoms, count);
  }

  /** Starts with atom 0, and goes on while an atom takes `leastGain` from the residual's energy. */
  code(leastGain: number): Code {
    const { gram, shadows, products, norms, favour } = this;
    const [atoms, amounts]: number[][] = [[], []];
    norms.values.fill(1, 0, norms.length);
    for (let atom = 0; atom >= 0 && atoms.length < this.mostAtoms;) {
      const amount = products.at(atom) / Math.sqrt(norms.at(atom));
      if (atoms.length > 0 && amount * amount * favour.at(atom) < leastGain) break;
      amounts.push(amount);
      atom = wasm.takeAtom(
        atom,
        atoms.push(atom) - 1,
        gram.pointer,
        shadows.pointer,
        products.pointer,
        norms.pointer,
        favour.pointer,
        4 * gram.stride,
      );
    }
    // So far the amounts are along the atoms made orthonormal, whose shadows form a triangle.
    for (let k = atoms.length - 1; k >= 0; k--) {
      amounts[k] /= shadows.get(k, atoms[k]);
      for (let i = 0; i < k; i++) amounts[i] -= shadows.get(i, atoms[k]) * amounts[k];
    }
    return { atoms, amounts };
  }
}
