import { Matrix } from '../../kernels/index.ts';

export const PATCH = 7;
export const AREA = PATCH ** 2;
const DEGREE = 6;
/** The polynomials up to that degree, less the constant. */
export const TERMS = ((DEGREE + 1) * (DEGREE + 2)) / 2 - 1;

/**
 * Polynomials on a patch, in axes turned by `angle`: one in each row, and all of mean 0. They are
 * made orthonormal on the pixels, so that turning a patch leaves its noise white.
 */
export function turnedPolynomials(angle: number): Matrix {
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  const reach = PATCH >> 1;
  const basis: number[][] = [];
  for (let degree = 0; degree <= DEGREE; degree++) {
    for (let power = 0; power <= degree; power++) {
      const monomial = Array.from({ length: AREA }, (_, at) => {
        const [x, y] = [(at % PATCH) - reach, Math.floor(at / PATCH) - reach];
        return (x * cosine + y * sine) ** (degree - power) * (y * cosine - x * sine) ** power;
      });
      const novel = basis.reduce(withoutPartAlong, monomial);
      const length = Math.hypot(...novel);
      basis.push(novel.map((value) => value / length));
    }
  }
  return Matrix.from(TERMS, AREA, (term, at) => basis[term + 1][at]);
}

function withoutPartAlong(vector: number[], unit: number[]): number[] {
  const along = unit.reduce((sum, value, at) => sum + value * vector[at], 0);
  return vector.map((value, at) => value - along * unit[at]);
}
