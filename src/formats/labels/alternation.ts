import type { Picture } from '../image/picture.ts';
import { type Glance, glanceAt } from './glance.ts';

const PERIODS = [2, 3, 4];
const PAGES = 8;

/** Channels must differ this many times as much as a channel does from one frame to the next. */
const CLARITY = 4;
/** Noise that differs by less than this ratio is served by one model. */
const NOISE_RATIO = 1.25;

/** How far the pages of a cycle lie apart, or 0 if the pages do not repeat with this period. */
function gapWithin(values: readonly number[], period: number): number {
  const cycle = values.slice(0, period);
  const gap = Math.max(...cycle) - Math.min(...cycle);
  const drift = Math.max(...values.slice(period).map((value, at) => Math.abs(value - values[at])));
  return gap > CLARITY * drift ? gap : 0;
}

/** The number of channels, if the first pages take turns in their level or their noise. */
export async function findAlternation(picture: Picture): Promise<number | undefined> {
  const { layout } = picture;
  const periods = PERIODS.filter((period) => 2 * period <= layout.planeCount);
  const pages: Glance[] = [];
  while (periods.length > 0 && pages.length < Math.min(PAGES, layout.planeCount))
    pages.push(glanceAt(await picture.readPlane(pages.length), layout));
  const levels = pages.map(({ level }) => level);
  const noises = pages.map(({ roughness }) => roughness);
  return periods.find(
    (period) =>
      gapWithin(levels, period) > Math.max(...noises) ||
      gapWithin(noises.map(Math.log), period) > Math.log(NOISE_RATIO),
  );
}
