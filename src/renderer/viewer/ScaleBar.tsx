import type { ReactNode } from 'react';
import { formatLength } from '../text/format.ts';
import { usePicture } from '../state/picture.ts';
import { useViewport } from '../state/view.ts';

const WIDEST = 140;

export function ScaleBar(): ReactNode {
  const viewport = useViewport();
  const pixelSize = usePicture((state) => state.picture?.info.pixelSize);
  if (!viewport || !pixelSize) return null;
  const unitsPerPoint = (pixelSize.x * devicePixelRatio) / viewport.zoom;
  const length = roundLengthBelow(WIDEST * unitsPerPoint);
  return (
    <figure className="scale-bar" aria-label="Scale bar" style={{ width: length / unitsPerPoint }}>
      {formatLength(length, pixelSize.unit)}
    </figure>
  );
}

/** 1, 2 or 5 times a power of ten. */
function roundLengthBelow(limit: number): number {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((factor) => factor * power <= limit) ?? 1);
}
