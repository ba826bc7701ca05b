import {
  Aggregator,
  type Channels,
  Eigen,
  Group,
  Matrix,
  type Raster,
  scoped,
  type Vector,
} from '../../kernels/index.ts';
import { during, type Tile } from '../contract/method.ts';
import { inBatches, matchesAt } from '../steps/patch-places.ts';
import { ANGLES, BATCH, type Mixture, TEMPLATES } from './mixture.ts';
import { AREA, PATCH, TERMS } from './rotation.ts';

export const TAPER = 0.3;
/** How far a clean patch strays from its template, in σ. It only sets how much priors count. */
const STRAYING = 0.15;
/** A coefficient's variance is this share of the pilot's square, and as much of its template's. */
const SHARE = 0.8;

/** For each angle, the positions of the patches that chose one template. */
type Members = readonly (readonly number[])[];

/**
 * Improves a pilot in place. The paper gives the patches one variance about their template, which
 * wipes out texture. Here those of each template, turned upright, teach it a Wiener filter.
 */
export function filterBySpread(
  pilot: Channels,
  noisy: Channels,
  tile: Tile,
  { mixture, positions }: { mixture: Mixture; positions: readonly number[] },
): void {
  const aggregators = pilot.map((raster) => new Aggregator([raster], PATCH, TAPER));
  const toCoefficients = mixture.bases.map((basis) => basis.transposed());
  const [axes, axesTurned] = [new Matrix(TERMS, AREA), new Matrix(AREA, TERMS)];
  const templates = sortByTemplate(pilot, during(tile, 0, 0.6), mixture, positions);
  templates.forEach((members, template) => {
    tile.progress.report(0.6 + (0.4 * template) / TEMPLATES);
    scoped(() => {
      const { values: shares, vectors } = learnSpread(
        noisy[0],
        members,
        toCoefficients,
        tile.sigma,
      );
      members.forEach((places, angle) => {
        if (places.length === 0) return;
        axesTurned.transpose(axes.product(vectors, mixture.bases[angle]));
        pilot.forEach((raster, c) =>
          scoped(() => {
            const matches = matchesAt(places);
            const patchesOf = (source: Raster): Group =>
              new Group({ patch: PATCH, count: places.length }).gather([source], matches);
            const [clean, patches] = [patchesOf(raster), patchesOf(noisy[c])];
            const [guide, codes] = [clean, patches].map((group) =>
              new Matrix(group.rows, TERMS).product(group, axesTurned),
            );
            shrink(codes, guide, { shares, sigma: tile.sigma, weights: clean.weights });
            // The offsets, and what the polynomials cannot hold, stay the pilot's.
            aggregators[c].add(
              clean.mix(1, clean, 1, patches.product(codes.mix(1, codes, -1, guide), axes)),
              matches,
            );
          }),
        );
      });
    });
  });
  aggregators.forEach((aggregator, c) => aggregator.finish([pilot[c]]));
}

function sortByTemplate(
  pilot: Channels,
  tile: Tile,
  mixture: Mixture,
  positions: readonly number[],
): Members[] {
  const templates = Array.from({ length: TEMPLATES }, () =>
    Array.from({ length: ANGLES }, (): number[] => []),
  );
  inBatches(positions, BATCH, tile, (batch, count) => {
    const { values, columns, stride } = mixture.expect(
      pilot,
      batch,
      STRAYING * tile.sigma,
    ).posteriors;
    for (let row = 0; row < count; row++) {
      let best = 0;
      for (let k = 1; k < columns; k++)
        if (values[row * stride + k] > values[row * stride + best]) best = k;
      templates[best % TEMPLATES][Math.floor(best / TEMPLATES)].push(batch.position(row));
    }
  });
  return templates;
}

/** The principal axes of a template's upright patches, and each one's share of the clean energy. */
function learnSpread(
  noisy: Raster,
  members: Members,
  toCoefficients: readonly Matrix[],
  sigma: number,
): Eigen {
  const [moments, part] = [new Matrix(TERMS, TERMS), new Matrix(TERMS, TERMS)];
  members.forEach((places, angle) => {
    if (places.length === 0) return;
    scoped(() => {
      const patches = new Group({ patch: PATCH, count: places.length }).gather(
        [noisy],
        matchesAt(places),
      );
      part.gram(new Matrix(places.length, TERMS).product(patches, toCoefficients[angle]));
      moments.mix(1, moments, 1, part.addToDiagonal(-0.9 * places.length * sigma ** 2));
    });
  });
  const eigen = new Eigen(TERMS).decompose(moments);
  let total = 1e-20;
  for (let k = 0; k < TERMS; k++) {
    eigen.values.put(k, Math.max(eigen.values.at(k), 0));
    total += eigen.values.at(k);
  }
  eigen.values.scale(1 / total);
  return eigen;
}

/** Wiener-filters each row of `codes`, and weighs it by how little noise it keeps. */
function shrink(
  codes: Matrix,
  guide: Matrix,
  { shares, sigma, weights }: { shares: Vector; sigma: number; weights: Vector },
): void {
  for (let row = 0; row < codes.rows; row++) {
    let [energy, kept] = [0, 1];
    for (let k = 0; k < TERMS; k++) energy += guide.get(row, k) ** 2;
    for (let k = 0; k < TERMS; k++) {
      const variance = SHARE * (guide.get(row, k) ** 2 + energy * shares.at(k));
      const gain = variance / (variance + sigma ** 2);
      codes.set(row, k, gain * codes.get(row, k));
      kept += gain ** 2;
    }
    weights.put(row, 1 / kept);
  }
}
