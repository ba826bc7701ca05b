import type { ReactNode } from 'react';
import { adjust } from '../state/editing.ts';
import { NumberField } from '../widgets/NumberField.tsx';

export function KnownNoise({ sigma }: { sigma?: number }): ReactNode {
  return (
    <NumberField
      label="Known noise, σ"
      placeholder="Measured"
      value={sigma}
      check={(sigma) => sigma < 0 && 'σ cannot be below 0.'}
      onChange={(sigma) => adjust({ sigma: sigma > 0 ? sigma : undefined })}
    />
  );
}
