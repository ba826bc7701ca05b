import { useId, useState, type PointerEvent, type ReactNode } from 'react';
import type { Point, Stroke } from '../../protocol/index.ts';
import { addStroke, useBrush } from '../state/region.ts';
import { useViewport } from '../state/view.ts';
import { currentItem, useWorkbench } from '../state/workbench.ts';

/** A stroke's points are at least this share of its radius apart. */
const SPACING = 0.25;

/** While a brush is in hand, it takes the drags, and tints what the strokes leave out. */
export function BrushLayer(): ReactNode {
  const { tool, size } = useBrush();
  const viewport = useViewport();
  const region = useWorkbench((state) => currentItem(state)?.recipe.region);
  const [stroke, setStroke] = useState<Stroke>();
  const [hover, setHover] = useState<Point>();
  const maskId = useId();
  if (tool === 'none' || !viewport) return null;

  const { picture, zoom } = viewport;
  const radius = Math.max((size * devicePixelRatio) / (2 * zoom), 0.5);
  const pixelAt = ({ currentTarget, clientX, clientY }: PointerEvent): Point => {
    const { left, top } = currentTarget.getBoundingClientRect();
    const { x, y } = viewport.toPicture({
      x: (clientX - left) * devicePixelRatio,
      y: (clientY - top) * devicePixelRatio,
    });
    return { x: Math.floor(x), y: Math.floor(y) };
  };
  const extended = (stroke: Stroke, to: Point, spacing: number): Stroke => {
    const last = stroke.points.at(-1)!;
    const isFar = Math.hypot(to.x - last.x, to.y - last.y) > spacing;
    return isFar ? { ...stroke, points: [...stroke.points, to] } : stroke;
  };
  const strokes = [...(region?.strokes ?? []), ...(stroke ? [stroke] : [])];
  const origin = viewport.toPane({ x: 0.5, y: 0.5 });
  const whole = { x: -0.5, y: -0.5, width: picture.width, height: picture.height };
  return (
    <svg
      className="brush-layer"
      aria-hidden
      onPointerDown={(event) => {
        if (event.button !== 0) return;
        event.currentTarget.setPointerCapture(event.pointerId);
        setStroke({ points: [pixelAt(event)], radius, isErasing: tool === 'erase' });
      }}
      onPointerMove={(event) => {
        const pixel = pixelAt(event);
        setHover(pixel);
        setStroke((stroke) => stroke && extended(stroke, pixel, SPACING * radius));
      }}
      onPointerUp={(event) => {
        if (stroke) addStroke(extended(stroke, pixelAt(event), 0));
        setStroke(undefined);
      }}
      onPointerCancel={() => setStroke(undefined)}
      onPointerLeave={() => setHover(undefined)}
    >
      <g
        transform={`scale(${1 / devicePixelRatio}) translate(${origin.x} ${origin.y}) scale(${zoom})`}
      >
        <mask id={maskId}>
          <rect {...whole} fill={strokes.at(0)?.isErasing === false ? 'white' : 'black'} />
          {strokes.map(({ points, radius, isErasing }, index) => (
            <path
              key={index}
              d={`M${points.map(({ x, y }) => `${x} ${y}`).join('L')}h0`}
              stroke={isErasing ? 'white' : 'black'}
              strokeWidth={2 * radius}
            />
          ))}
        </mask>
        <rect {...whole} className="left-out" mask={`url(#${maskId})`} />
        {hover && <circle cx={hover.x} cy={hover.y} r={radius} />}
      </g>
    </svg>
  );
}
