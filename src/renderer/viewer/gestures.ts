import { overlaps, type Point } from '../../protocol/index.ts';
import { usePicture } from '../state/picture.ts';
import { currentViewport, moveCamera, nearestPixel, useView } from '../state/view.ts';

const ZOOM_PER_WHEEL_PIXEL = 0.002;
/** A trackpad's pinch comes as small turns of the wheel, with Ctrl held. */
const ZOOM_PER_PINCH_PIXEL = 0.01;
const PIXELS_PER_WHEEL_LINE = 33;
const SHARE_PER_KEY = 0.1;

const ARROWS: Partial<Record<string, Point>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

const USES_ARROWS =
  'input:not([type=checkbox]), [aria-haspopup], [role=grid], [role=menu], [role$=dialog], .line-handle';

/** Pans and zooms by mouse and touch, until the signal fires. */
export function listenForGestures(canvas: HTMLCanvasElement, signal: AbortSignal): void {
  const touches = new Map<number, Point>();
  /** Where the mouse is in the pane. */
  let hover: Point | undefined;
  // The whole pane listens, since the divider and the captions lie over the canvas.
  const pane = canvas.parentElement!;
  const on = <Name extends keyof HTMLElementEventMap>(
    name: Name,
    listener: (event: HTMLElementEventMap[Name]) => void,
  ): void => pane.addEventListener(name, listener, { signal, passive: false });
  const placeOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = canvas.getBoundingClientRect();
    return { x: (clientX - left) * devicePixelRatio, y: (clientY - top) * devicePixelRatio };
  };

  on('pointerdown', (event) => {
    if (event.button !== 0 || event.target !== canvas) return;
    canvas.setPointerCapture(event.pointerId);
    touches.set(event.pointerId, placeOf(event));
  });
  on('pointermove', (event) => {
    hover = placeOf(event);
    if (!touches.has(event.pointerId)) return pointAt(hover);
    const before = grip(touches);
    touches.set(event.pointerId, placeOf(event));
    const { middle, span } = grip(touches);
    const drag = { x: middle.x - before.middle.x, y: middle.y - before.middle.y };
    moveCamera((viewport) => viewport.draggedBy(drag));
    if (span && before.span) zoomBy(span / before.span, middle);
  });
  on('pointerup', ({ pointerId }) => touches.delete(pointerId));
  on('pointercancel', ({ pointerId }) => touches.delete(pointerId));
  on('pointerleave', () => {
    hover = undefined;
    usePicture.setState({ pointer: undefined });
  });
  on('focusout', () => hover ?? usePicture.setState({ pointer: undefined }));
  on('wheel', (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? PIXELS_PER_WHEEL_LINE : 1);
    const rate = event.ctrlKey ? ZOOM_PER_PINCH_PIXEL : ZOOM_PER_WHEEL_PIXEL;
    zoomBy(Math.exp(-rate * pixels), placeOf(event));
  });
  on('dblclick', (event) => {
    if (event.target !== canvas) return;
    moveCamera((viewport) =>
      viewport.showsAll
        ? viewport.zoomedTo(viewport.zoom < 1 ? 1 : 2 * viewport.zoom, placeOf(event))
        : undefined,
    );
  });

  // The picture can move under a still mouse.
  const repoint = (): void => {
    if (hover && !usePicture.getState().pointer?.isFromKeys) pointAt(hover);
  };
  for (const stop of [
    usePicture.subscribe((now, before) => now.camera !== before.camera && repoint()),
    useView.subscribe((now, before) => now.paneSize !== before.paneSize && repoint()),
  ]) {
    signal.addEventListener('abort', stop);
  }
}

/** The arrows pan, and with Shift move the pointer, unless the focused control has a use for them. */
export function listenForArrows(): void {
  addEventListener('keydown', (event) => {
    const arrow = ARROWS[event.key];
    const isTaken = event.defaultPrevented || (event.target as Element).closest(USES_ARROWS);
    if (!arrow || isTaken || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    if (event.shiftKey) nudgePointer(arrow);
    else panBy(arrow);
  });
}

/** The middle of the first two touches, and the distance between them. */
function grip(touches: Map<number, Point>): { middle: Point; span: number } {
  const [a, b = a] = [...touches.values()];
  return {
    middle: { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 },
    span: Math.hypot(a.x - b.x, a.y - b.y),
  };
}

function zoomBy(factor: number, anchor: Point): void {
  moveCamera((viewport) => viewport.zoomedTo(viewport.zoom * factor, anchor));
}

function panBy({ x, y }: Point): void {
  moveCamera((viewport) => {
    const distance = -SHARE_PER_KEY * Math.min(viewport.pane.width, viewport.pane.height);
    return viewport.draggedBy({ x: x * distance, y: y * distance });
  });
}

function pointAt(place: Point): void {
  const viewport = currentViewport();
  if (!viewport) return;
  const point = viewport.toPicture(place);
  const isOver = overlaps({ ...point, width: 1e-6, height: 1e-6 }, viewport.visible);
  usePicture.setState({ pointer: isOver ? nearestPixel(point, viewport.picture) : undefined });
}

function nudgePointer(by: Point): void {
  const viewport = currentViewport();
  if (!viewport) return;
  const { x, y } = usePicture.getState().pointer ?? viewport.centre;
  const pixel = nearestPixel({ x: x + by.x, y: y + by.y }, viewport.picture);
  usePicture.setState({ pointer: { ...pixel, isFromKeys: true } });
}
