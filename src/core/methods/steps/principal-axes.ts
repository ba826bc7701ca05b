import { type Eigen, type Group, Matrix, scoped } from '../../kernels/index.ts';

/** Leaves in `eigen` the principal axes of a centred group, and the variance along each. */
export function principalAxes(group: Group, eigen: Eigen): Eigen {
  const { rows, columns } = group;
  return scoped(() => eigen.decompose(new Matrix(columns, columns).gram(group).scale(1 / rows)));
}

/** Takes from each patch its own mean in each channel. */
export function removeLevels(group: Group): Group {
  const { values, rows, columns, stride, patch } = group;
  const area = patch * patch;
  for (let row = 0; row < rows; row++) {
    for (let start = row * stride; start < row * stride + columns; start += area) {
      let sum = 0;
      for (let at = start; at < start + area; at++) sum += values[at];
      for (let at = start; at < start + area; at++) values[at] -= sum / area;
    }
  }
  return group;
}
