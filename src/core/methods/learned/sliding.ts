import { type Place, Raster } from '../../kernels/index.ts';
import type { Tile } from '../contract/method.ts';
import { dctPilot } from '../steps/dct-pilot.ts';
import { gridLine } from '../steps/grid.ts';
import { type Network, ORIENTATIONS, type Window } from './window.ts';

export interface Sliding {
  readonly window: Window;
  readonly network: Network;
  /** Windows over a pixel, along each side. */
  readonly overlap: number;
}

/** The widest spread of a window, in σ, of which training sees enough. */
const MOST_CONTRAST = 8;
/** A window this even, in σ, has no noise to remove. */
const LEAST_CONTRAST = 0.01;

/** Cleans a raster in place, with the tapered mean of the changes that a network makes to windows. */
export function cleanByWindows(raster: Raster, tile: Tile, sliding: Sliding): void {
  const { window, network } = sliding;
  const margin = Math.ceil((window.side - Math.min(raster.width, raster.height)) / 2);
  if (margin > 0) {
    const padded = raster.padded(margin);
    const wanted = { ...tile.wanted, x: tile.wanted.x + margin, y: tile.wanted.y + margin };
    const origin = { x: tile.origin.x - margin, y: tile.origin.y - margin };
    cleanByWindows(padded, { ...tile, wanted, origin }, sliding);
    raster.cropFrom(padded);
    return;
  }
  const pilot = dctPilot(raster, tile, { step: 2, threshold: 2.7 });
  const [changes, weights] = [new Raster(raster), new Raster(raster)];
  const views = viewsOf(raster, tile, sliding);
  const taper = Float32Array.from(
    { length: window.side },
    (_, at) => Math.sin((Math.PI * (at + 0.5)) / window.side) ** 2,
  );
  views.forEach((view, index) => {
    tile.progress.report((index + 0.5) / views.length);
    const contrast = read(window, view, { raster, sigma: tile.sigma, pilot, share: 0 });
    if (contrast < LEAST_CONTRAST) return;
    // Faint noise: taking a share of a rough estimate away leaves it, on a picture of less contrast.
    const share = 1 - MOST_CONTRAST / contrast;
    if (share > 0) read(window, view, { raster, sigma: tile.sigma, pilot, share });
    window.askForChange(network, view.orientation);
    // So that the picture keeps its mean.
    window.centre();
    addTapered(window, view, { taper, changes, weights });
  });
  raster.mix(1, raster, tile.sigma, changes.normalise(weights));
}

interface View extends Place {
  readonly orientation: number;
}

/** The windows that touch the wanted part. Those that overlap differ in orientation. */
function viewsOf(raster: Raster, { origin, wanted }: Tile, { window, overlap }: Sliding): View[] {
  const { side } = window;
  const step = Math.ceil(side / overlap);
  const line = (start: number, length: number, first: number, count: number): number[][] =>
    gridLine({ origin: start, length }, side, step)
      .filter((at) => at + side > first && at < first + count)
      .map((at) => [at, Math.abs(Math.floor((start + at) / step)) % overlap]);
  const views: View[] = [];
  for (let z = wanted.z; z < wanted.z + wanted.depth; z++) {
    for (const [y, row] of line(origin.y, raster.height, wanted.y, wanted.height)) {
      for (const [x, column] of line(origin.x, raster.width, wanted.x, wanted.width)) {
        views.push({ x, y, z, orientation: (row * overlap + column) % ORIENTATIONS });
      }
    }
  }
  return views;
}

/** Fills the window with the raster less a share of the pilot, in σ. Returns its spread. */
function read(
  window: Window,
  { x, y, z }: Place,
  from: { raster: Raster; pilot: Raster; share: number; sigma: number },
): number {
  const { side, pixels } = window;
  const { share, sigma } = from;
  for (let row = 0; row < side; row++) {
    const [noisy, pilot] = [from.raster.row(y + row, z), from.pilot.row(y + row, z)];
    for (let i = 0; i < side; i++) {
      pixels[row * side + i] = (noisy[x + i] - share * pilot[x + i]) / sigma;
    }
  }
  return window.centre();
}

function addTapered(
  { side, pixels }: Window,
  { x, y, z }: Place,
  to: { taper: Float32Array; changes: Raster; weights: Raster },
): void {
  for (let row = 0; row < side; row++) {
    const [changes, weights] = [to.changes.row(y + row, z), to.weights.row(y + row, z)];
    for (let i = 0; i < side; i++) {
      const weight = to.taper[row] * to.taper[i];
      changes[x + i] += weight * pixels[row * side + i];
      weights[x + i] += weight;
    }
  }
}
