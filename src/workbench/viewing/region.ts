import { createPicture, type Picture } from '../../formats/index.ts';
import { levelWithin, type Bitmap, type DrawnRegion, type Size } from '../../protocol/index.ts';
import type { Painter } from '../painter/index.ts';

/** Each brightness is the mean of at least 4 × 4 pixels. */
const LEAST_LEVEL = 2;
const LARGEST_SIDE = 2048;

/** The image that `--region` takes. `reduced` gives the picture as it is shown, at a level. */
export async function regionPicture(
  region: DrawnRegion,
  {
    painter,
    size,
    reduced,
  }: { painter: Painter; size: Size; reduced: (level: number) => Promise<Bitmap> },
): Promise<Picture> {
  const [low, high] = region.brightness;
  const level = Math.max(levelWithin(size, LARGEST_SIDE), LEAST_LEVEL);
  const shown = low > 0 || high < 1 ? await reduced(level) : undefined;
  return createPicture(size, [await painter.drawRegion({ ...region, ...size, shown })]);
}
