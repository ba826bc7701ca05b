import { overlaps, type Point } from '../../protocol/index.ts';
import { usePicture } from '../state/picture.ts';
import { currentViewport, moveCamera, nearestPixel } from '../state/view.ts';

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

/** Pans and zooms by mouse, touch and keys, until the signal fires. */
export function listenForGestures(canvas: HTMLCanvasElement, signal: AbortSignal): void {
  const touches = new Map<number, Point>();
  const on = <Name extends keyof HTMLElementEventMap>(
    name: Name,
    listener: (event: HTMLElementEventMap[Name]) => void,
  ): void => canvas.addEventListener(name, listener, { signal, passive: false });
  const placeOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = canvas.getBoundingClientRect();
    return { x: (clientX - left) * devicePixelRatio, y: (clientY - top) * devicePixelRatio };
  };

  on('pointerdown', (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    touches.set(event.pointerId, placeOf(event));
  });
  on('pointermove', (event) => {
    if (!touches.has(event.pointerId)) return pointAt(placeOf(event));
    const before = grip(touches);
    touches.set(event.pointerId, placeOf(event));
    const { middle, span } = grip(touches);
    const drag = { x: middle.x - before.middle.x, y: middle.y - before.middle.y };
    moveCamera((viewport) => viewport.draggedBy(drag));
    if (span && before.span) zoomBy(span / before.span, middle);
  });
  on('pointerup', ({ pointerId }) => touches.delete(pointerId));
  on('pointercancel', ({ pointerId }) => touches.delete(pointerId));
  on('pointerleave', () => usePicture.setState({ pointer: undefined }));
  on('blur', () => usePicture.setState({ pointer: undefined }));
  on('wheel', (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? PIXELS_PER_WHEEL_LINE : 1);
    const rate = event.ctrlKey ? ZOOM_PER_PINCH_PIXEL : ZOOM_PER_WHEEL_PIXEL;
    zoomBy(Math.exp(-rate * pixels), placeOf(event));
  });
  on('dblclick', (event) => {
    moveCamera((viewport) =>
      viewport.showsAll
        ? viewport.zoomedTo(viewport.zoom < 1 ? 1 : 2 * viewport.zoom, placeOf(event))
        : undefined,
    );
  });
  on('keydown', (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow) return;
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
