import type { ReactNode } from 'react';
import { Tooltip, TooltipTrigger } from 'react-aria-components';
import type { Shortcut } from '../../protocol/index.ts';
import { describeShortcut } from '../state/keys.ts';

export function Tip(props: { label: string; shortcut?: Shortcut; children: ReactNode }): ReactNode {
  return (
    <TooltipTrigger delay={500} closeDelay={0}>
      {props.children}
      <Tooltip className="tip" placement="bottom" offset={6}>
        {props.label}
        {props.shortcut && <kbd>{describeShortcut(props.shortcut)}</kbd>}
      </Tooltip>
    </TooltipTrigger>
  );
}
