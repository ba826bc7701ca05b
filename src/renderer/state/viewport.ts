import { clamp, type Point, type Rect, type Size } from '../../protocol/index.ts';

export interface Camera {
  /** The point of the picture that is in the middle of the pane. */
  readonly centre: Point;
  /** The screen's own pixels to one of the picture's. */
  readonly zoom: number;
}

const GREATEST_ZOOM = 32;

const STEPS = [1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 3, 1 / 2, 2 / 3, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32];

/** The share of the pane that a fitted picture takes. */
const FITTED_SHARE = 0.95;

/** Where a picture lies in a pane. Panes are measured in the screen's own pixels. */
export class Viewport implements Camera {
  readonly picture: Size;
  readonly pane: Size;
  readonly zoom: number;
  readonly centre: Point;
  private readonly fittedZoom: number;
  /** The picture's corner. It lies on a whole pixel, so that 100% is exact. */
  private readonly origin: Point;

  /** Without a camera, the picture is fitted. With one, it is kept from leaving the pane. */
  constructor(picture: Size, pane: Size, camera?: Camera) {
    this.picture = picture;
    this.pane = pane;
    const filling = Math.min(pane.width / picture.width, pane.height / picture.height);
    this.fittedZoom = Math.min(FITTED_SHARE * filling, GREATEST_ZOOM);
    const zoom = (this.zoom = this.allowed(camera?.zoom ?? this.fittedZoom));
    const along = (wanted: number, side: keyof Size): number => {
      const margin = Math.min(pane[side] / zoom, picture[side]) / 2;
      return clamp(wanted, margin, picture[side] - margin);
    };
    const { x, y } = camera?.centre ?? { x: 0, y: 0 };
    this.centre = { x: along(x, 'width'), y: along(y, 'height') };
    this.origin = {
      x: Math.round(pane.width / 2 - this.centre.x * zoom),
      y: Math.round(pane.height / 2 - this.centre.y * zoom),
    };
  }

  /** The coarsest level of the pyramid that still has a pixel for each of the screen's. */
  get level(): number {
    return Math.max(0, Math.floor(Math.log2(1 / this.zoom)));
  }

  /** The part of the picture that is on view. */
  get visible(): Rect {
    const corner = this.toPicture({ x: 0, y: 0 });
    const [x, y] = [Math.max(corner.x, 0), Math.max(corner.y, 0)];
    const right = Math.min(corner.x + this.pane.width / this.zoom, this.picture.width);
    const bottom = Math.min(corner.y + this.pane.height / this.zoom, this.picture.height);
    return { x, y, width: right - x, height: bottom - y };
  }

  get showsAll(): boolean {
    const { picture, pane, zoom } = this;
    return picture.width * zoom <= pane.width && picture.height * zoom <= pane.height;
  }

  toPicture({ x, y }: Point): Point {
    return { x: (x - this.origin.x) / this.zoom, y: (y - this.origin.y) / this.zoom };
  }

  toPane({ x, y }: Point): Point {
    return { x: this.origin.x + x * this.zoom, y: this.origin.y + y * this.zoom };
  }

  /** Edges are rounded, so that neighbouring tiles meet without a seam. */
  place({ x, y, width, height }: Rect): Rect {
    const from = this.toPane({ x, y });
    const to = this.toPane({ x: x + width, y: y + height });
    const [left, top] = [Math.round(from.x), Math.round(from.y)];
    return { x: left, y: top, width: Math.round(to.x) - left, height: Math.round(to.y) - top };
  }

  /** What lies under `anchor`, a point of the pane, stays there. */
  zoomedTo(wanted: number, anchor?: Point): Camera {
    const zoom = this.allowed(wanted);
    const shift = 1 / this.zoom - 1 / zoom;
    const x = anchor ? shift * (anchor.x - this.pane.width / 2) : 0;
    const y = anchor ? shift * (anchor.y - this.pane.height / 2) : 0;
    return { zoom, centre: { x: this.centre.x + x, y: this.centre.y + y } };
  }

  /** To the next round zoom. */
  stepped(direction: 1 | -1, anchor?: Point): Camera {
    const next =
      direction > 0
        ? STEPS.find((step) => step > this.zoom * 1.01)
        : STEPS.findLast((step) => step < this.zoom / 1.01);
    return this.zoomedTo(next ?? (direction > 0 ? GREATEST_ZOOM : 0), anchor);
  }

  /** The picture follows a drag of this many of the pane's pixels. */
  draggedBy({ x, y }: Point): Camera {
    const { centre, zoom } = this;
    return { zoom, centre: { x: centre.x - x / zoom, y: centre.y - y / zoom } };
  }

  private allowed(zoom: number): number {
    return clamp(zoom, Math.min(this.fittedZoom, 1), GREATEST_ZOOM);
  }
}
