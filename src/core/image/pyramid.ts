// The kernels' pyramid, for planes.
import { addCoarse, halved, Raster } from '../kernels/index.ts';
import type { Planes, Point } from './planes.ts';
import { viaRasters } from './rasters.ts';

/** The means of 2×2 cells. */
export function halve(planes: Planes, origin: Point = { x: 0, y: 0 }): Planes {
  return viaRasters(planes, (channels) => channels.map((raster) => halved(raster, origin)));
}

/** What is left of planes that start at `origin`, after they have been halved `octaves` times. */
export function coarsePart(planes: Planes, origin: Point, octaves: number): Planes {
  return viaRasters(planes, (channels) =>
    channels.map((raster) => addCoarse(new Raster(raster), raster, { origin, octaves })),
  );
}
