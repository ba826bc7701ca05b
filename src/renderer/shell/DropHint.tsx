import { ImageDown, LoaderCircle } from 'lucide-react';
import type { ReactNode } from 'react';
import { useOverlays } from '../state/overlays.ts';

export function DropHint(): ReactNode {
  const drop = useOverlays((state) => state.drop);
  if (!drop) return null;
  return (
    <div className="drop-hint message" role="status">
      {drop === 'hovering' ? <ImageDown /> : <LoaderCircle className="spinning" />}
      <h2>{drop === 'hovering' ? 'Drop to open' : 'Reading the files…'}</h2>
    </div>
  );
}
