import { useRef, type ReactNode } from 'react';
import { useMove } from 'react-aria';
import type { Point } from '../../protocol/index.ts';
import { usePicture, type Line } from '../state/picture.ts';
import { nearestPixel, useViewport } from '../state/view.ts';
import type { Viewport } from '../state/viewport.ts';

/** What is drawn over the picture: the profile's line, and the pointer when keys move it. */
export function Markers({ hasHandles }: { hasHandles: boolean }): ReactNode {
  const viewport = useViewport();
  const line = usePicture((state) => state.line);
  const cursor = usePicture(({ pointer }) => (pointer?.isFromKeys ? pointer : undefined));
  if (!viewport || !(line ?? cursor)) return null;
  const pathOf = (...pixels: Point[]): string =>
    `M${pixels.map((pixel) => Object.values(onPage(pixel, viewport)).join(' ')).join('L')}`;
  return (
    <div className="markers">
      <svg aria-hidden>
        {line && <path d={pathOf(line.from, line.to)} />}
        {cursor && <path d={`${pathOf(cursor)}m-12 0h8m8 0h8m-12-12v8m0 8v8`} />}
      </svg>
      {line && hasHandles && <Handle end="from" line={line} viewport={viewport} />}
      {line && hasHandles && <Handle end="to" line={line} viewport={viewport} />}
    </div>
  );
}

function Handle(props: { end: keyof Line; line: Line; viewport: Viewport }): ReactNode {
  const { end, line, viewport } = props;
  const exact = useRef(line[end]);
  const { moveProps } = useMove({
    onMoveStart: () => (exact.current = { x: line[end].x + 0.5, y: line[end].y + 0.5 }),
    onMove({ deltaX, deltaY, pointerType, shiftKey }) {
      const pixelsPerKey = shiftKey ? 10 : 1;
      const scale = pointerType === 'keyboard' ? pixelsPerKey : devicePixelRatio / viewport.zoom;
      exact.current = { x: exact.current.x + scale * deltaX, y: exact.current.y + scale * deltaY };
      usePicture.setState({
        line: { ...line, [end]: nearestPixel(exact.current, viewport.picture) },
      });
    },
  });
  const { x: left, y: top } = onPage(line[end], viewport);
  const name = `${end === 'from' ? 'Start' : 'End'} of the line, at ${line[end].x}, ${line[end].y}`;
  return <button {...moveProps} className="line-handle" aria-label={name} style={{ left, top }} />;
}

function onPage(pixel: Point, viewport: Viewport): Point {
  const { x, y } = viewport.toPane({ x: pixel.x + 0.5, y: pixel.y + 0.5 });
  return { x: x / devicePixelRatio, y: y / devicePixelRatio };
}
