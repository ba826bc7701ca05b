import { KindredError } from '../../../core/errors.ts';
import type { Size } from '../../../core/image/planes.ts';
import { type Layout, openPicture, type Picture } from '../../../formats/index.ts';
import { Orientation } from '../../../core/image/orientation.ts';
import { type Bits, createBits, setBit } from './bits.ts';
import { asStored, type Drawing, drawingOf } from '../../sources/drawing.ts';

export interface Mask {
  /** Set at the missing pixels. One for all the planes, or one for each. */
  readonly planes: readonly Bits[];
  readonly warnings: readonly string[];
}

/** Reads a mask, and checks that it suits a picture. */
export async function readMask(path: string, picture: Layout): Promise<Mask> {
  const mask = await openPicture(path);
  try {
    const orientation = fit(mask, picture);
    const planes: Bits[] = [];
    let marked = 0;
    for (let index = 0; index < mask.layout.planeCount; index++) {
      const drawing = drawingOf(mask.layout, await mask.readPlane(index), isEitherSet);
      const { bits, count } = pack(asStored(drawing, orientation));
      if (count === picture.width * picture.height) throw allMarked(mask, index);
      planes.push(bits);
      marked += count;
    }
    const warnings = [
      marked === 0 && 'The mask is zero everywhere, so nothing was filled.',
      mask.origin.lossy &&
        'The mask has lossy compression, whose ripples count as marks. Save it as PNG or TIFF.',
    ];
    return { planes, warnings: warnings.filter((warning) => warning !== false) };
  } finally {
    await mask.close();
  }
}

/** The orientation of the picture on which the mask was drawn. */
function fit({ path, layout }: Picture, picture: Layout): number {
  if (layout.planeCount !== 1 && layout.planeCount !== picture.planeCount) {
    throw new KindredError(
      `${path}: the mask has ${layout.planeCount} planes and the picture ${picture.planeCount}. ` +
        'Give one plane for all, or one for each.',
    );
  }
  const name = ({ width, height }: Size): string => `${width}×${height}`;
  const [drawn, seen] = [layout, picture].map((each) => name(new Orientation(each).shownSize));
  if (drawn === seen) return picture.orientation;
  // Some programs take no notice of the orientation.
  if (drawn === name(picture)) return 1;
  throw new KindredError(
    `${path}: the mask is ${drawn} and the picture ${seen}. Make it the size of the picture.`,
  );
}

function isEitherSet(sofar: number, sample: number): number {
  return Number(sofar !== 0 || sample !== 0);
}

function pack(drawing: Drawing): { bits: Bits; count: number } {
  const { width, height } = drawing;
  const bits = createBits(width * height);
  let count = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (drawing.at(x, y) === 0) continue;
      setBit(bits, y * width + x);
      count++;
    }
  }
  return { bits, count };
}

function allMarked({ path, layout }: Picture, index: number): KindredError {
  const where = layout.planeCount > 1 ? ` of plane ${index + 1}` : '';
  return new KindredError(
    `${path}: the mask marks every pixel${where}, which leaves nothing to fill from. ` +
      'It must be zero where the picture is good.',
  );
}
