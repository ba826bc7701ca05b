import type { ReactNode } from 'react';
import * as Aria from 'react-aria-components';

interface NumberFieldProps extends Aria.NumberFieldProps {
  readonly label: string;
  readonly placeholder?: string;
}

const FORMAT = { maximumSignificantDigits: 6, useGrouping: false };

export function NumberField({ label, placeholder, ...props }: NumberFieldProps): ReactNode {
  return (
    <Aria.NumberField className="row" formatOptions={FORMAT} isWheelDisabled {...props}>
      <Aria.Label>{label}</Aria.Label>
      <Aria.Input className="field number" placeholder={placeholder} />
    </Aria.NumberField>
  );
}
