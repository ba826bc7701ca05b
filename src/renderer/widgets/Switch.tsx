import type { ReactNode } from 'react';
import * as Aria from 'react-aria-components';

export function Switch({ label, ...props }: Aria.SwitchProps & { label: string }): ReactNode {
  return (
    <Aria.Switch className="row switch" {...props}>
      {label}
      <span className="switch-track" />
    </Aria.Switch>
  );
}
