import type { Rect, Size } from './planes.ts';

/** How to step through stored samples in the order in which they are shown. */
export interface Walk {
  readonly start: number;
  readonly across: number;
  readonly down: number;
}

type Point = Pick<Rect, 'x' | 'y'>;

interface Stored extends Size {
  /** As in EXIF, 1 to 8. */
  readonly orientation: number;
  readonly samplesPerPixel: number;
}

/**
 * The one place where EXIF orientation is applied. Each of the eight is the stored picture
 * mirrored along x, y, both or neither, and then perhaps transposed.
 */
export class Orientation {
  readonly shownSize: Size;
  private readonly stored: Stored;

  constructor(stored: Stored) {
    this.stored = stored;
    const { width, height } = this.transpose({ x: 0, y: 0, ...stored });
    this.shownSize = { width, height };
  }

  toShown(rect: Rect): Rect {
    return this.transpose(this.mirror(rect));
  }

  toStored(rect: Rect): Rect {
    return this.mirror(this.transpose(rect));
  }

  /** The index of the first sample of a shown pixel. */
  offsetOf({ x, y }: Point): number {
    const pixel = this.toStored({ x, y, width: 1, height: 1 });
    return (pixel.y * this.stored.width + pixel.x) * this.stored.samplesPerPixel;
  }

  walkFrom({ x, y }: Point): Walk {
    const start = this.offsetOf({ x, y });
    const across = this.offsetOf({ x: x + 1, y }) - start;
    return { start, across, down: this.offsetOf({ x, y: y + 1 }) - start };
  }

  private mirror({ x, y, width, height }: Rect): Rect {
    const { orientation } = this.stored;
    if ([2, 3, 7, 8].includes(orientation)) x = this.stored.width - x - width;
    if ([3, 4, 6, 7].includes(orientation)) y = this.stored.height - y - height;
    return { x, y, width, height };
  }

  private transpose(rect: Rect): Rect {
    const { x, y, width, height } = rect;
    return this.stored.orientation > 4 ? { x: y, y: x, width: height, height: width } : rect;
  }
}
