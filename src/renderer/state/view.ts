import { create } from 'zustand';
import {
  clamp,
  type Gamut,
  type PictureInfo,
  type Point,
  type Size,
} from '../../protocol/index.ts';
import { Viewport, type Camera } from './viewport.ts';
import { usePicture } from './picture.ts';

export type Mode = 'split' | 'sideBySide' | 'removed' | 'compare';

/** How the viewer is arranged. It stays the same from picture to picture. */
interface View {
  readonly mode: Mode;
  /** The divider's place across the viewer, from 0 to 1. */
  readonly split: number;
  readonly showsOriginal: boolean;
  /** How much what was removed is amplified. */
  readonly gain: number;
  readonly hasWideScreenGamut: boolean;
  /** Of each pane, in the screen's own pixels. */
  readonly paneSize?: Size;
}

const WIDE_GAMUT = matchMedia('(color-gamut: p3)');

export const useView = create<View>(() => ({
  mode: 'split',
  split: 0.5,
  showsOriginal: false,
  gain: 4,
  hasWideScreenGamut: WIDE_GAMUT.matches,
}));

// The window can be moved to another screen.
WIDE_GAMUT.addEventListener('change', ({ matches }) =>
  useView.setState({ hasWideScreenGamut: matches }),
);

export function gamutFor({ isWideGamut }: PictureInfo, view = useView.getState()): Gamut {
  return isWideGamut && view.hasWideScreenGamut ? 'display-p3' : 'srgb';
}

export function currentViewport(): Viewport | undefined {
  const { picture, camera } = usePicture.getState();
  const { paneSize } = useView.getState();
  return picture && paneSize && new Viewport(picture.info, paneSize, camera);
}

export function useViewport(): Viewport | undefined {
  const info = usePicture((state) => state.picture?.info);
  const camera = usePicture((state) => state.camera);
  const paneSize = useView((state) => state.paneSize);
  return info && paneSize && new Viewport(info, paneSize, camera);
}

export function moveCamera(move: (viewport: Viewport) => Camera | undefined): void {
  const viewport = currentViewport();
  if (viewport) usePicture.setState({ camera: move(viewport) });
}

/** About the pointer, if it is over the picture. */
export function stepZoom(direction: 1 | -1): void {
  const { pointer } = usePicture.getState();
  moveCamera((viewport) => viewport.stepped(direction, pointer && viewport.toPane(pointer)));
}

export function setMode(mode: Mode): void {
  useView.setState({ mode });
  // Methods differ in their finest detail, and the slow ones should not clean a whole photograph.
  if (mode === 'compare') moveCamera((view) => view.zoomedTo(Math.floor(view.zoom) || 1));
}

/** The pixel of the picture that is nearest to a point. */
export function nearestPixel({ x, y }: Point, { width, height }: Size): Point {
  return { x: clamp(Math.floor(x), 0, width - 1), y: clamp(Math.floor(y), 0, height - 1) };
}

/** A new line lies across the middle of what is on view. */
export function toggleLine(): void {
  const viewport = currentViewport();
  if (!viewport || usePicture.getState().line) return usePicture.setState({ line: undefined });
  const { x, y, width, height } = viewport.visible;
  const at = (share: number): Point =>
    nearestPixel({ x: x + share * width, y: y + 0.6 * height }, viewport.picture);
  usePicture.setState({ line: { from: at(0.25), to: at(0.75) } });
}
