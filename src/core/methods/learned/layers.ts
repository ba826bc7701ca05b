import { Filter, Vector } from '../../kernels/index.ts';
import type { Weights } from '../contract/learning.ts';

export interface FilterShape {
  readonly inputs: number;
  readonly outputs: number;
  /** By default, 3. */
  readonly side?: number;
}

export function readVector(weights: Weights, name: string, length: number): Vector {
  const values = weights.tensor(name, [length]);
  const vector = new Vector(length);
  vector.values.set(values);
  return vector;
}

/** A convolution without a bias. */
export function readKernels(weights: Weights, name: string, shape: FilterShape): Filter {
  const { inputs, outputs, side = 3 } = shape;
  const kernels = weights.tensor(name, [outputs, inputs, side, side]);
  return new Filter(side, inputs, outputs).setWeights(kernels);
}

/** A convolution and its bias, under the names that PyTorch gives them. */
export function readConvolution(weights: Weights, name: string, shape: FilterShape): Filter {
  const filter = readKernels(weights, `${name}.weight`, shape);
  filter.bias.values.set(weights.tensor(`${name}.bias`, [shape.outputs]));
  return filter;
}

/** What `read` gives for each index below `count`. */
export function times<Part>(count: number, read: (index: number) => Part): Part[] {
  return Array.from({ length: count }, (_, index) => read(index));
}
