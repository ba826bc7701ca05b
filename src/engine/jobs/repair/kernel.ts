import { existsSync } from 'node:fs';
import { KindredError } from '../../../core/errors.ts';
import type { PointSpread } from '../../../core/kernels/index.ts';
import { withoutBlackLevel } from '../../../core/restore/black-level.ts';
import { namedSpread, spreadOf, WIDEST_SPREAD } from '../../../core/restore/point-spread.ts';
import { colourSamples, openPicture, type Picture } from '../../../formats/index.ts';
import { asStored, type Drawing, drawingOf } from '../../sources/drawing.ts';

/** A kernel from its name or its picture, for a picture of the given orientation. */
export async function readKernel(
  kernel: string,
  orientation: number,
): Promise<{ spread: PointSpread; warnings: string[] }> {
  const named = namedSpread(kernel);
  if (named) return { spread: named, warnings: [] };
  if (!existsSync(kernel)) {
    throw new KindredError(
      `${kernel}: there is no such file. A kernel is a picture, gaussian:σ or box:n.`,
    );
  }
  const picture = await openPicture(kernel);
  try {
    checkSize(picture);
    const seen = drawingOf(picture.layout, await picture.readPlane(0), (sum, each) => sum + each);
    const bead = withoutBlackLevel(seen, (x, y) => seen.at(x, y));
    const stored = asStored(withOddSides({ ...seen, ...bead }), orientation);
    const spread = spreadOf(stored, (x, y) => stored.at(x, y));
    const level = bead && Number((bead.level / colourSamples(picture.layout)).toPrecision(3));
    const warnings = level ? [`The kernel's black level of ${level} was subtracted.`] : [];
    if (spread) return { spread, warnings };
    throw new KindredError(
      `${kernel}: the kernel's values do not add up to a positive number. ` +
        'It should show one blurred point, bright on black.',
    );
  } finally {
    await picture.close();
  }
}

function checkSize({ path, layout: { width, height, planeCount } }: Picture): void {
  if (planeCount > 1) {
    throw new KindredError(
      `${path}: the kernel has ${planeCount} planes, but each plane is deblurred alone. Give one.`,
    );
  }
  if (Math.max(width, height) > WIDEST_SPREAD) {
    throw new KindredError(
      `${path}: the kernel is ${width}×${height}, and the limit is ${WIDEST_SPREAD} each way. ` +
        'Crop it around its middle.',
    );
  }
}

/** Only then does turning it leave its middle in place. */
function withOddSides(drawing: Drawing): Drawing {
  const { width, height } = drawing;
  const at = (x: number, y: number): number => (x < width && y < height ? drawing.at(x, y) : 0);
  return { width: width | 1, height: height | 1, at };
}
