import { Filter, Vector } from '../../kernels/index.ts';
import type { Model } from '../learned/weights.ts';

export interface FilterShape {
  readonly inputs: number;
  readonly outputs: number;
  /** By default, 3. */
  readonly side?: number;
}

export function readVector(model: Model, name: string, length: number): Vector {
  const values = model.tensor(name, [length]);
  const vector = new Vector(length);
  vector.values.set(values);
  return vector;
}

/** A convolution without a bias. */
export function readKernels(model: Model, name: string, shape: FilterShape): Filter {
  const { inputs, outputs, side = 3 } = shape;
  const weights = model.tensor(name, [outputs, inputs, side, side]);
  return new Filter(side, inputs, outputs).setWeights(weights);
}

/** A convolution and its bias, under the names that PyTorch gives them. */
export function readConvolution(model: Model, name: string, shape: FilterShape): Filter {
  const filter = readKernels(model, `${name}.weight`, shape);
  filter.bias.values.set(model.tensor(`${name}.bias`, [shape.outputs]));
  return filter;
}

/** What `read` gives for each index below `count`. */
export function times<Part>(count: number, read: (index: number) => Part): Part[] {
  return Array.from({ length: count }, (_, index) => read(index));
}
