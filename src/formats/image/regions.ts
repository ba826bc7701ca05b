import type { Rect, Size } from '../../core/image/planes.ts';
import type { Layout, Picture, Samples } from './picture.ts';
import { isLarge } from './region-size.ts';
import { blankPlane } from './samples.ts';

/** An overview is this many patches across and down. */
const OVERVIEW_PATCHES = 4;
const PATCH_SIDE = 512;

export type RegionalPicture = Picture & Required<Pick<Picture, 'readRegion'>>;

/** Whether it should be read, and can be, region by region. */
export function isRegional(picture: Picture): picture is RegionalPicture {
  return picture.readRegion !== undefined && isLarge(picture.layout);
}

/** `picture` must stay open, and is not closed with it. */
function viewOf(
  picture: Picture,
  { width, height }: Size,
  readPlane: Picture['readPlane'],
): Picture {
  const layout = { ...picture.layout, width, height };
  return { ...picture, layout, readPlane, readRegion: undefined, close: () => Promise.resolve() };
}

export function regionOf(picture: RegionalPicture, rect: Rect): Picture {
  return viewOf(picture, rect, (index) => picture.readRegion(index, rect));
}

/** Copies `rect` of a plane that is `from.width` wide to `x` and `y` of another. */
export function copyRect(
  from: { samples: Samples; layout: Layout },
  rect: Rect,
  to: { samples: Samples; width: number; x: number; y: number },
): void {
  const { width, samplesPerPixel } = from.layout;
  for (let y = 0; y < rect.height; y++) {
    const start = ((rect.y + y) * width + rect.x) * samplesPerPixel;
    const row = from.samples.subarray(start, start + rect.width * samplesPerPixel);
    to.samples.set(row, ((to.y + y) * to.width + to.x) * samplesPerPixel);
  }
}

/** Patches from all over each plane, side by side and at full size, on which to measure the noise. */
export function overviewOf(picture: RegionalPicture): Picture {
  const [across, down] = [picture.layout.width, picture.layout.height].map((length) => {
    const side = Math.min(PATCH_SIDE, Math.floor(length / OVERVIEW_PATCHES));
    const starts = Array.from({ length: OVERVIEW_PATCHES }, (_, at) =>
      Math.floor(((at + 0.5) * length) / OVERVIEW_PATCHES - side / 2),
    );
    return { side, starts };
  });
  const patch = { x: 0, y: 0, width: across.side, height: down.side };
  const size = { width: OVERVIEW_PATCHES * patch.width, height: OVERVIEW_PATCHES * patch.height };
  return viewOf(picture, size, async (index) => {
    const samples = blankPlane({ ...picture.layout, ...size });
    for (const [row, y] of down.starts.entries()) {
      for (const [column, x] of across.starts.entries()) {
        const from = {
          samples: await picture.readRegion(index, { ...patch, x, y }),
          layout: { ...picture.layout, width: patch.width },
        };
        copyRect(from, patch, {
          samples,
          width: size.width,
          x: column * patch.width,
          y: row * patch.height,
        });
      }
    }
    return samples;
  });
}
