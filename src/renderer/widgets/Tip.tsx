import type { ReactNode } from 'react';
import { Tooltip, TooltipTrigger, type TooltipProps } from 'react-aria-components';
import type { Shortcut } from '../../protocol/index.ts';
import { describeShortcut } from '../state/keys.ts';

interface TipProps {
  readonly label: string;
  readonly shortcut?: Shortcut;
}

export function Tip({ children, ...props }: TipProps & { children: ReactNode }): ReactNode {
  return (
    <TooltipTrigger delay={500} closeDelay={0}>
      {children}
      <TipBubble {...props} />
    </TooltipTrigger>
  );
}

export function TipBubble({ label, shortcut, ...props }: TipProps & TooltipProps): ReactNode {
  return (
    <Tooltip className="tip" placement="bottom" offset={6} {...props}>
      {label}
      {shortcut && <kbd>{describeShortcut(shortcut)}</kbd>}
    </Tooltip>
  );
}
