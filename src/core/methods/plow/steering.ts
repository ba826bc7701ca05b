import {
  type Channels,
  Eigen,
  Group,
  kMeans,
  Matches,
  Matrix,
  nearestRows,
  Raster,
  scoped,
} from '../../kernels/index.ts';
import { Random } from '../../random.ts';
import type { Tile } from '../contract/method.ts';
import { principalAxes } from '../steps/principal-axes.ts';
import { alongRow, randomPlaces } from '../steps/patch-places.ts';

export const PATCH = 11;
const REACH = PATCH >> 1;
const AREA = PATCH ** 2;
const BANDWIDTH = 1.4;
const COMPONENTS = 10;
const CLUSTERS = 15;
const PATCHES_PER_CLUSTER = 400;

/**
 * Sorts all the patches by their geometry, whatever their brightness: k-means on the principal
 * components of their steering kernels. Each cluster lists positions.
 */
export function clusterByGeometry(guide: Raster, tile: Tile): number[][] {
  const [columns, rows] = [guide.width - PATCH + 1, guide.height - PATCH + 1];
  const count = Math.min(CLUSTERS, Math.ceil((columns * rows) / PATCHES_PER_CLUSTER));
  const clusters = Array.from({ length: count }, (): number[] => []);
  scoped(() => {
    const random = new Random(tile.origin.x, tile.origin.y);
    const tensors = steeringTensors(guide);
    const sampled = randomPlaces(
      guide,
      { patch: PATCH, count: count * PATCHES_PER_CLUSTER },
      random,
    );
    const { vectors } = principalAxes(steeringKernels(tensors, sampled).centre(), new Eigen(AREA));
    const axes = Matrix.from(AREA, COMPONENTS, (pixel, k) => vectors.get(k, pixel));
    const features = (places: Matches): Matrix =>
      new Matrix(places.count, COMPONENTS).product(steeringKernels(tensors, places), axes);
    const centres = kMeans(features(sampled), { count, rounds: 30, random });
    const row = new Matches(columns);
    for (let y = 0; y < rows; y++) {
      tile.progress.report(y / rows);
      const labels = scoped(() => nearestRows(features(alongRow(row, guide, y)), centres));
      labels.forEach((label, x) => clusters[label].push(row.position(x)));
    }
  });
  return clusters.filter(({ length }) => length > 0);
}

/** What the xx, xy and yy entries of a tensor add to the kernel's exponent, at each offset. */
const EXPONENTS = [0, 1, 2].map((entry) =>
  Float32Array.from({ length: AREA }, (_, at) => {
    const [x, y] = [(at % PATCH) - REACH, Math.floor(at / PATCH) - REACH];
    return -[x * x, 2 * x * y, y * y][entry] / (2 * BANDWIDTH ** 2);
  }),
);
/** Keeps the products of a kernel's far ends from becoming slow denormals. */
const LEAST_EXPONENT = -25;

/** Each patch's kernel reaches far along an edge and not across it, and adds up to 1. */
function steeringKernels(tensors: Channels, places: Matches): Group {
  const shape = { patch: PATCH, count: places.count };
  const kernels = new Group(shape);
  const entries = new Group({ ...shape, channels: 3 }).gather(tensors, places);
  const [from, to] = [entries.values, kernels.values];
  const [xx, xy, yy] = EXPONENTS;
  for (let row = 0; row < places.count; row++) {
    for (let i = 0, at = row * entries.stride; i < AREA; i++, at++) {
      const exponent = xx[i] * from[at] + xy[i] * from[at + AREA] + yy[i] * from[at + 2 * AREA];
      to[row * kernels.stride + i] = Math.max(exponent, LEAST_EXPONENT);
    }
  }
  kernels.exponentiate();
  for (let row = 0; row < places.count; row++) {
    const start = row * kernels.stride;
    let sum = 0;
    for (let at = start; at < start + AREA; at++) sum += to[at];
    to.fill(0, start + AREA, start + kernels.stride);
    kernels.scaleRow(row, 1 / sum);
  }
  to.fill(0, places.count * kernels.stride);
  return kernels;
}

/** The xx, xy and yy entries of each pixel's regularised covariance of gradients. */
function steeringTensors(guide: Raster): Channels {
  const tensors = gradientProducts(guide).map(sumOverPatches);
  for (let y = 0; y < guide.height; y++) {
    const [xx, xy, yy] = tensors.map((raster) => raster.row(y));
    for (let x = 0; x < guide.width; x++) {
      const middle = (xx[x] + yy[x]) / 2;
      const lean = (xx[x] - yy[x]) / 2;
      const gap = Math.sqrt(lean ** 2 + xy[x] ** 2) + 1e-20;
      const strong = Math.sqrt(middle + gap);
      const weak = Math.sqrt(Math.max(middle - gap, 0));
      const elongation = (strong + 1) / (weak + 1);
      const scale = Math.sqrt((strong * weak + 1e-7) / AREA) / 2;
      const round = scale * (elongation + 1 / elongation);
      const stretch = (scale * (elongation - 1 / elongation)) / gap;
      xx[x] = round + stretch * lean;
      xy[x] *= stretch;
      yy[x] = round - stretch * lean;
    }
  }
  return tensors;
}

function gradientProducts(guide: Raster): Channels {
  const products = [new Raster(guide), new Raster(guide), new Raster(guide)];
  const padded = guide.padded(1);
  for (let y = 0; y < guide.height; y++) {
    const [xx, xy, yy] = products.map((raster) => raster.row(y));
    const [above, level, below] = [0, 1, 2].map((down) => padded.row(y + down));
    for (let x = 0; x < guide.width; x++) {
      // Kernel regression of bandwidth ½ comes to these taps.
      const falling = below[x + 2] - above[x];
      const rising = above[x + 2] - below[x];
      const dx = 0.389 * (level[x + 2] - level[x]) + 0.053 * (falling + rising);
      const dy = 0.389 * (below[x + 1] - above[x + 1]) + 0.053 * (falling - rising);
      xx[x] = dx * dx;
      xy[x] = dx * dy;
      yy[x] = dy * dy;
    }
  }
  return products;
}

/** Replaces each pixel by the sum of the patch around it. */
function sumOverPatches(raster: Raster): Raster {
  return scoped(() => {
    const padded = raster.padded(REACH);
    const columns = new Float64Array(padded.width);
    for (let y = 0; y < raster.height; y++) {
      columns.fill(0);
      for (let down = 0; down < PATCH; down++) {
        const row = padded.row(y + down);
        for (let x = 0; x < row.length; x++) columns[x] += row[x];
      }
      const out = raster.row(y).fill(0);
      for (let x = 0; x < out.length; x++) {
        for (let right = 0; right < PATCH; right++) out[x] += columns[x + right];
      }
    }
    return raster;
  });
}
