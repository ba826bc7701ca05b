import type { ReactNode } from 'react';
import type { Recipe } from '../../protocol/index.ts';
import { formatValue } from '../text/format.ts';
import { usePicture, type Picture } from '../state/picture.ts';
import { useTrace } from './use-trace.ts';

/** The file's own values under the pointer, before and after. */
export function Readout({ picture, recipe }: { picture: Picture; recipe: Recipe }): ReactNode {
  const pointer = usePicture((state) => state.pointer);
  const at = pointer && { x: pointer.x, y: pointer.y };
  const { traces, isStale } = useTrace(picture, recipe, at && { from: at, to: at });
  if (!at) return null;
  return (
    <div
      className="chip readout"
      role="status"
      aria-label="Values under the pointer"
      aria-live={pointer.isFromKeys ? 'polite' : 'off'}
      aria-busy={isStale}
    >
      <span>
        {at.x}, {at.y}
      </span>
      {traces.map(({ name, before, after }, index) => (
        <span key={index}>
          {name}: <b>{before ? formatValue(before[0]) : '…'}</b> →{' '}
          <b>{after ? formatValue(after[0]) : '…'}</b>
        </span>
      ))}
    </div>
  );
}
