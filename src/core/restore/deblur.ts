import { type Channels, Convolution, type PointSpread, type Raster } from '../kernels/index.ts';
import type { Tile } from '../methods/contract/method.ts';
import { Blurred } from './blurred.ts';
import { spgSc } from './spg-sc.ts';

/** The weight of the estimate against the data, as a multiple of the noise's variance. */
const MU = { start: 0.0015, first: 0.001, last: 0.015 };

/** Deblurs by SPG-SC, in place. `seen` is 1 where `estimate` holds a blurred sample at first. */
export function deblur(
  estimate: Channels,
  tile: Tile,
  { spread, seen }: { readonly spread: PointSpread; readonly seen: Raster },
): void {
  const blur = new Convolution(spread, seen);
  const observed = estimate.map((raster) => new Blurred(raster.clone(), seen, blur));
  const fit = (channels: Channels, mu: number): void =>
    channels.forEach((raster, channel) => observed[channel].fit(raster, mu));
  const { sigma } = tile;
  fit(estimate, MU.start * sigma ** 2);
  spgSc(estimate, tile, {
    fit,
    grouping: { patch: 6, count: 60, window: 32, step: 4 },
    mu: { first: MU.first * sigma ** 2, last: MU.last * sigma ** 2 },
    searches: 5,
    sigma,
    eta: 0.15,
    tau: 1.5,
    p: 0.8,
  });
}
