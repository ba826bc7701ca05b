import { useEffect, useRef, type PointerEvent, type ReactNode } from 'react';
import { formatPercent } from '../text/format.ts';
import { moveCamera, useViewport } from '../state/view.ts';
import { usePreview } from './preview.ts';

const LONGEST_SIDE = 148;
const MOST_OF_PANE = 0.35;

/** The whole picture, with a frame round the part on view. */
export function Navigator(): ReactNode {
  const viewport = useViewport();
  if (!viewport || viewport.showsAll) return null;
  const { picture, pane, visible } = viewport;
  const room = (MOST_OF_PANE * Math.min(pane.width, pane.height)) / devicePixelRatio;
  const scale = Math.min(LONGEST_SIDE, room) / Math.max(picture.width, picture.height);
  const follow = ({ currentTarget, pointerId, clientX, clientY }: PointerEvent): void => {
    currentTarget.setPointerCapture(pointerId);
    const { left, top } = currentTarget.getBoundingClientRect();
    const centre = { x: (clientX - left) / scale, y: (clientY - top) / scale };
    moveCamera(({ zoom }) => ({ zoom, centre }));
  };
  const across = formatPercent(viewport.centre.x / picture.width);
  const down = formatPercent(viewport.centre.y / picture.height);
  return (
    <div
      className="navigator"
      role="img"
      aria-label={`Navigator: the view is ${across} across and ${down} down`}
      style={{ width: scale * picture.width, height: scale * picture.height }}
      onPointerDown={follow}
      onPointerMove={(event) => event.buttons === 1 && follow(event)}
    >
      <Overview />
      <div
        className="navigator-frame"
        style={{
          translate: `${scale * visible.x}px ${scale * visible.y}px`,
          width: scale * visible.width,
          height: scale * visible.height,
        }}
      />
    </div>
  );
}

function Overview(): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const bitmap = usePreview(({ preview }) => preview?.overview.tiles.values().next().value?.bitmap);
  useEffect(() => {
    if (!bitmap) return;
    Object.assign(canvas.current!, { width: bitmap.width, height: bitmap.height });
    canvas.current!.getContext('2d')!.drawImage(bitmap, 0, 0);
  }, [bitmap]);
  return <canvas ref={canvas} />;
}
