import { Overlay, type Raster, scoped } from '../../kernels/index.ts';
import { Random } from '../../random.ts';
import { duringStep, type Tile } from '../contract/method.ts';
import { type Coding, encode } from './coding.ts';

export interface Schedule {
  readonly rounds: number;
  /** How many signals are drawn afresh for each round. */
  readonly sample: number;
}

/** Alternates between coding signals and fitting the transform to their codes. */
export function learn(raster: Raster, tile: Tile, coding: Coding, schedule: Schedule): void {
  const random = new Random(tile.origin.x, tile.origin.y);
  for (let round = 0; round < schedule.rounds; round++) {
    const list = coding.list.sample(schedule.sample, random);
    encode(raster, duringStep(tile, round, schedule.rounds), { ...coding, list });
    coding.transform.update();
  }
}

/** The size of a mini-batch. */
const SIGNALS_PER_ATOM = 15;
/** The forgetting factor ρ. */
const MEMORY = 0.83;

/**
 * Online learning: replaces the raster by the mean of its signals' sparse approximations, and
 * updates the transform after each mini-batch, so that it follows the scene.
 */
export function approximateOnline(raster: Raster, tile: Tile, coding: Coding): void {
  const { list, transform } = coding;
  const size = SIGNALS_PER_ATOM * transform.atoms.rows;
  const batches = Math.ceil(list.count / size);
  scoped(() => {
    const overlay = new Overlay(raster, list.shape.patch);
    for (let batch = 0; batch < batches; batch++) {
      if (batch > 0) transform.update(MEMORY);
      const part = { ...coding, list: list.range(batch * size, size) };
      encode(raster, duringStep(tile, batch, batches), part, overlay);
    }
    overlay.finish(raster);
  });
}

/**
 * Learning starts afresh in each tile, so it is given a start before its results count: up to
 * `most` mini-batches from all over the list, and fewer from a list that would soon be learned by rote.
 */
export function warmUp(raster: Raster, tile: Tile, coding: Coding, most: number): void {
  const sample = SIGNALS_PER_ATOM * coding.transform.atoms.rows;
  const rounds = Math.min(Math.floor((2 * coding.list.count) / sample), most);
  learn(raster, tile, coding, { rounds, sample });
}
