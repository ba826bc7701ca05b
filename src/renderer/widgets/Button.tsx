import type { ReactNode } from 'react';
import * as Aria from 'react-aria-components';

/** Disabled, it can still hold the focus, which would be lost when a press disables the button. */
export function Button({ isDisabled, onPress, ...props }: Aria.ButtonProps): ReactNode {
  return (
    <Aria.Button
      {...props}
      aria-disabled={isDisabled || undefined}
      excludeFromTabOrder={isDisabled}
      onPress={isDisabled ? undefined : onPress}
    />
  );
}
