// Point sources and calcium transients, and how much of them a result keeps.
import type { Planes } from '../../src/core/image/planes.ts';
import { indices, mean, sum } from '../../src/core/image/statistics.ts';
import { Random } from '../../src/core/random.ts';
import { detect, paint } from './sensors.ts';
import { blur, type Exposure } from './specimens.ts';

/** Each spot or cell has a square of this side to itself, and stays within 3 pixels of its middle. */
const CELL = 16;
const PLAY = 3;
const SPOT_SIGMA = 1.3;
/** In photons at a spot's middle. */
export const PEAKS = [4, 8, 15, 50];

interface Spot {
  readonly x: number;
  readonly y: number;
  readonly peak: number;
}

export interface SpotField extends Exposure {
  /** The spot in whose square a pixel lies. */
  readonly spotAt: (x: number, y: number, z: number) => Spot;
}

/** `step` is how far a spot wanders in a frame along each axis. Infinity gives unrelated frames. */
export function spotField(
  { side, frames, ground, step }: { side: number; frames: number; ground: number; step: number },
  seed = 1,
): SpotField {
  const random = new Random(seed, 75);
  const across = side / CELL;
  const wander = (): number[] => {
    let place = PLAY * (2 * random.uniform() - 1);
    return indices(frames).map(() => {
      const next =
        step === Infinity ? PLAY * (2 * random.uniform() - 1) : place + step * random.normal();
      return (place = Math.abs(next) > PLAY ? Math.sign(next) * 2 * PLAY - next : next);
    });
  };
  const tracks = indices(across ** 2).map((cell) => {
    const [column, row] = [cell % across, Math.floor(cell / across)];
    const [xs, ys, peak] = [wander(), wander(), PEAKS[(column + 2 * row) % PEAKS.length]];
    return xs.map((x, z) => ({
      x: (column + 0.5) * CELL + x,
      y: (row + 0.5) * CELL + ys[z],
      peak,
    }));
  });
  const spotAt: SpotField['spotAt'] = (x, y, z) =>
    tracks[Math.floor(y / CELL) * across + Math.floor(x / CELL)][z];
  const light = paint({ width: side, height: side, depth: frames }, (x, y, z) => {
    const spot = spotAt(x, y, z);
    return (
      ground + spot.peak * Math.exp(-0.5 * (Math.hypot(x - spot.x, y - spot.y) / SPOT_SIGMA) ** 2)
    );
  });
  return { ...record(light, { gain: 2, readNoise: 3 }, seed), spotAt };
}

function record(
  light: Planes,
  detector: { gain: number; readNoise: number },
  seed: number,
): Exposure {
  const truth = {
    ...light,
    channels: [light.channels[0].map((value) => 100 + detector.gain * value)],
  };
  return { truth, noisy: detect(light, { ...detector, offset: 100 }, seed) };
}

function forEachPixel(
  { width, height, depth }: Planes,
  visit: (at: number, x: number, y: number, z: number) => void,
): void {
  for (let z = 0, at = 0; z < depth; z++) {
    for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) visit(at++, x, y, z);
  }
}

/** For each of `PEAKS`, the F1 of a Laplacian-of-Gaussian detector at its best width and threshold. */
export function bestF1(image: Planes, { spotAt }: SpotField): number[] {
  const count = image.channels[0].length / CELL ** 2 / PEAKS.length;
  const best = PEAKS.map(() => 0);
  for (const sigma of [0.8, 1.3, 1.8, 2.3]) {
    const claimed = new Set<Spot>();
    const hits = PEAKS.map(() => 0);
    let mistakes = 0;
    for (const { x, y, z } of blobsIn(image, sigma)) {
      const spot = spotAt(x, y, z);
      if (claimed.has(spot) || Math.hypot(x - spot.x, y - spot.y) > 2) {
        mistakes++;
        continue;
      }
      claimed.add(spot);
      const kind = PEAKS.indexOf(spot.peak);
      hits[kind]++;
      best[kind] = Math.max(best[kind], (2 * hits[kind]) / (hits[kind] + mistakes + count));
    }
  }
  return best;
}

/** Strongest first. */
function blobsIn(image: Planes, sigma: number): { x: number; y: number; z: number }[] {
  const { width, height } = image;
  const [narrow, wide] = [0.95, 1.05].map((share) => blur(image, share * sigma).channels[0]);
  const response = narrow.map((value, at) => value - wide[at]);
  const blobs: { x: number; y: number; z: number; score: number }[] = [];
  forEachPixel(image, (at, x, y, z) => {
    const score = response[at];
    if (score <= 0 || Math.min(x, y, width - 1 - x, height - 1 - y) < 2) return;
    for (let dy = -2; dy <= 2; dy++) {
      for (let dx = -2; dx <= 2; dx++) if (response[at + dy * width + dx] > score) return;
    }
    blobs.push({ x, y, z, score });
  });
  return blobs.sort((a, b) => b.score - a.score);
}

/** For each of `PEAKS`, the light in a disc less that of a ring around it, as a share of the truth's. */
export function lightKept(image: Planes, { truth, spotAt }: SpotField): number[] {
  const [found, wanted] = [image, truth].map(({ channels: [samples] }) => {
    const parts = PEAKS.map(() => ({ disc: [] as number[], ring: [] as number[] }));
    forEachPixel(image, (at, x, y, z) => {
      const spot = spotAt(x, y, z);
      const distance = Math.hypot(x - spot.x, y - spot.y);
      const { disc, ring } = parts[PEAKS.indexOf(spot.peak)];
      if (distance <= 3.5) disc.push(samples[at]);
      else if (distance >= 5 && distance <= 7) ring.push(samples[at]);
    });
    return parts.map(({ disc, ring }) => mean(disc) - mean(ring));
  });
  return found.map((light, kind) => light / wanted[kind]);
}

/** The share of the noise's σ that is left between the spots. */
export function noiseKept(image: Planes, { noisy, truth, spotAt }: SpotField): number {
  let [after, before] = [0, 0];
  forEachPixel(image, (at, x, y, z) => {
    const spot = spotAt(x, y, z);
    if (Math.hypot(x - spot.x, y - spot.y) < 5) return;
    after += (image.channels[0][at] - truth.channels[0][at]) ** 2;
    before += (noisy.channels[0][at] - truth.channels[0][at]) ** 2;
  });
  return Math.sqrt(after / before);
}

export interface Recording extends Exposure {
  /** Of the transients of one ΔF/F: the share of their height at their onset, and a frame before. */
  readonly kept: (image: Planes, rise: number) => { height: number; early: number };
}

/** Cells twice as bright as the neuropil. Each fires once, by a ΔF/F of 0.5 or 1.5. */
export function calcium(
  { side, frames, photons }: { side: number; frames: number; photons: number },
  seed = 1,
): Recording {
  const random = new Random(seed, 76);
  const [across, resting] = [side / CELL, frames >> 2];
  const cells = indices(across ** 2).map((cell) => ({
    x: ((cell % across) + 0.5) * CELL + PLAY * (2 * random.uniform() - 1),
    y: (Math.floor(cell / across) + 0.5) * CELL + PLAY * (2 * random.uniform() - 1),
    onset: resting + 2 + random.below(frames >> 1),
    rise: cell % 2 ? 1.5 : 0.5,
    pixels: [] as number[],
  }));
  const sharp = paint({ width: side, height: side, depth: frames }, (x, y, z) => {
    const cell = cells[Math.floor(y / CELL) * across + Math.floor(x / CELL)];
    if (Math.hypot(x - cell.x, y - cell.y) > 3) return photons / 2;
    if (z === 0) cell.pixels.push(y * side + x);
    return photons * (1 + (z >= cell.onset ? cell.rise * Math.exp((cell.onset - z) / 5) : 0));
  });
  const exposure = record(blur(sharp, 0.7), { gain: 20, readNoise: 3 }, seed);
  const change = ({ channels: [samples] }: Planes, rise: number, delay: number): number =>
    sum(
      cells
        .filter((cell) => cell.rise === rise)
        .map(({ pixels, onset }) => {
          const level = (z: number): number =>
            mean(pixels.map((at) => samples[z * side * side + at]));
          return level(onset + delay) - mean(indices(resting).map(level));
        }),
    );
  return {
    ...exposure,
    kept(image, rise) {
      const [height, early] = [0, -1].map(
        (delay) => change(image, rise, delay) / change(exposure.truth, rise, 0),
      );
      return { height, early };
    },
  };
}
