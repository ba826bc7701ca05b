import { scaleLinear } from 'd3-scale';
import { line } from 'd3-shape';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import type { PictureInfo, Point } from '../../protocol/index.ts';
import { formatValue } from '../text/format.ts';

export interface Series {
  readonly points: readonly Point[];
  readonly colour: string;
  readonly isFaint?: boolean;
}

interface PlotProps {
  readonly label: string;
  readonly series: readonly Series[];
  readonly height: number;
  readonly startsAtZero?: boolean;
  /** Of the horizontal axis. */
  readonly unit?: string;
}

const MARGIN = { top: 6, right: 14, bottom: 18 };
const DIGIT_WIDTH = 6.5;
const POINTS_PER_TICK = 70;

export function colourOfComponent({ isColour }: PictureInfo, name: string): string {
  return isColour ? `var(--component-${name}, var(--text))` : 'var(--accent)';
}

export function Plot({ label, series, height, startsAtZero, unit }: PlotProps): ReactNode {
  const svg = useRef<SVGSVGElement>(null);
  const [width, setWidth] = useState(0);
  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setWidth(contentRect.width));
    observer.observe(svg.current!);
    return () => observer.disconnect();
  }, []);

  const points = series.flatMap(({ points }) => points).filter(isFinitePoint);
  const [least, most] = extentOf(points.map(({ y }) => y));
  const y = scaleLinear([startsAtZero ? 0 : least, most], [height - MARGIN.bottom, MARGIN.top]);
  const levels = y.nice(3).ticks(3);
  const left = 8 + DIGIT_WIDTH * Math.max(...levels.map((level) => formatValue(level).length));
  const x = scaleLinear(extentOf(points.map(({ x }) => x)), [left, width - MARGIN.right]);
  const path = line<Point>(
    (point) => x(point.x),
    (point) => y(point.y),
  ).defined(isFinitePoint);

  return (
    <svg ref={svg} className="plot" role="img" aria-label={label} height={height}>
      {width > 0 && points.length > 0 && (
        <>
          {levels.map((level) => (
            <g key={level} transform={`translate(0 ${Math.round(y(level)) + 0.5})`}>
              <line x1={left} x2={width - MARGIN.right} />
              <text x={left - 6} dy="0.35em" textAnchor="end">
                {formatValue(level)}
              </text>
            </g>
          ))}
          {x.ticks(width / POINTS_PER_TICK).map((tick, index) => (
            <text key={tick} x={x(tick)} y={height - 3} textAnchor="middle">
              {formatValue(tick)}
              {index === 0 && unit && ` ${unit}`}
            </text>
          ))}
          {series.map(({ points, colour, isFaint }, index) => (
            <path
              key={index}
              d={path(points) ?? undefined}
              className={isFaint ? 'faint' : undefined}
              style={{ stroke: colour }}
            />
          ))}
        </>
      )}
    </svg>
  );
}

function isFinitePoint({ y }: Point): boolean {
  return Number.isFinite(y);
}

function extentOf(values: readonly number[]): [number, number] {
  if (values.length === 0) return [0, 1];
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}
