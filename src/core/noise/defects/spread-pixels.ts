// Demosaicing spreads a hot photosite over 3×3 pixels. It is still of one colour, unlike a star or a
// glint, which lights them all.
import type { Planes, Point } from '../../image/planes.ts';
import { median, quantile } from '../../image/statistics.ts';
import { isPeakOrPit, ringAround } from './rings.ts';

/** In σ. */
const HOT = 5.5;
/** Some other channel rises by less than this share of the hot one's height. */
const MOST_IN_OTHERS = 0.15;

/** The centres of hot photosites in one frame of RGB, whose noise has σ 1. */
export function findSpreadPixels(stable: Planes): Point[] {
  const { width, height, channels } = stable;
  const found: Point[] = [];
  channels.forEach((samples, channel) => {
    for (let y = 2; y < height - 2; y++) {
      for (let x = 2, at = y * width + 2; x < width - 2; x++, at++) {
        const beside = Math.max(samples[at - 2], samples[at + 2], samples[at - 2 * width]);
        const standsOut = samples[at] - beside > HOT / 2 && isPeakOrPit(samples, stable, at);
        if (standsOut && isHot(stable, channel, { x, y })) found.push({ x, y });
      }
    }
  });
  return found;
}

function isHot(stable: Planes, channel: number, place: Point): boolean {
  const centres = stable.channels.map((samples) => samples[place.y * stable.width + place.x]);
  const far = ringAround(stable.channels[channel], stable, { ...place, reach: 2 });
  const lead = centres[channel] - Math.max(...far);
  if (lead <= HOT / 2) return false;
  const rings = stable.channels.map((samples, c) =>
    c === channel ? far : ringAround(samples, stable, { ...place, reach: 2 }),
  );
  const rises = centres.map((value, c) => value - median(rings[c]));
  const height = rises[channel];
  const near = ringAround(stable.channels[channel], stable, { ...place, reach: 1 });
  // Among edges and texture, a pixel has to stand out further.
  const unevenness = Math.max((quantile(far, 0.9) - quantile(far, 0.1)) / 3, 1);
  return (
    height > HOT * unevenness &&
    centres[channel] >= Math.max(...near) &&
    lead > height / 2 &&
    Math.min(...rises) < MOST_IN_OTHERS * height
  );
}

/** In place. A colour matrix has dented the other channels there, so all take their surroundings. */
export function mendSpreadPixel(frame: Planes, { x, y }: Point): void {
  for (const samples of frame.channels) {
    const ground = median(ringAround(samples, frame, { x, y, reach: 2 }));
    for (let row = y - 1; row <= y + 1; row++) {
      samples.fill(ground, row * frame.width + x - 1, row * frame.width + x + 2);
    }
  }
}
