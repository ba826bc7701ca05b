// The mosaic's network and its partner err in different ways, so their mean beats both.
import { differencePower } from '../image/difference-power.ts';
import type { Planes, Point } from '../image/planes.ts';
import { toRasters, viaRasters } from '../image/rasters.ts';

/** In noise variances. Where the two differ by this much, the network's share is halved. */
const DISAGREEMENT = 0.07;
const POOLING_OCTAVES = 4;

interface Blending {
  /** The network's, where the two agree. */
  readonly share: number;
  readonly sigma: number;
  readonly origin: Point;
}

/** They differ most on fine, regular texture, where comparing patches does far better. */
export function blendWithPartner(
  network: Planes,
  partner: Planes,
  { share, sigma, origin }: Blending,
): Planes {
  return viaRasters(partner, (channels) => {
    const own = toRasters(network);
    const doubt = differencePower(own, channels, { origin, octaves: POOLING_OCTAVES });
    doubt.scale(1 / (own.length * DISAGREEMENT * sigma ** 2));
    doubt.multiply(doubt, doubt).shift(doubt, 1);
    return channels.map((raster, c) => {
      const change = own[c].mix(1, own[c], -1, raster).divide(own[c], doubt);
      return raster.mix(1, raster, share, change);
    });
  });
}
