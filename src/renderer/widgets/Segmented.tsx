import type { LucideIcon } from 'lucide-react';
import { useRef, type ReactNode } from 'react';
import { Radio, RadioGroup, TooltipTrigger } from 'react-aria-components';
import type { Shortcut } from '../../protocol/index.ts';
import { TipBubble } from './Tip.tsx';

interface SegmentOption<Value extends string> {
  readonly id: Value;
  readonly title: string;
  /** In a small window it stands alone, and a tooltip gives the title. */
  readonly icon?: LucideIcon;
  readonly shortcut?: Shortcut;
}

interface SegmentedProps<Value extends string> {
  readonly label: string;
  readonly value: Value;
  readonly options: readonly SegmentOption<Value>[];
  readonly onChange: (value: Value) => void;
}

export function Segmented<Value extends string>(props: SegmentedProps<Value>): ReactNode {
  const { label, value, options, onChange } = props;
  return (
    <RadioGroup
      className="segmented"
      aria-label={label}
      orientation="horizontal"
      value={options.some(({ id }) => id === value) ? value : null}
      onChange={(id) => onChange(id as Value)}
    >
      {options.map((option) => (
        <Segment key={option.id} {...option} />
      ))}
    </RadioGroup>
  );
}

function Segment({ id, title, icon: Icon, shortcut }: SegmentOption<string>): ReactNode {
  const radio = useRef<HTMLLabelElement>(null);
  return (
    <Radio ref={radio} value={id} className="segment" aria-label={title}>
      {({ isHovered, isFocusVisible }) => (
        <>
          {Icon && <Icon />}
          <span>{title}</span>
          {Icon && (
            <TooltipTrigger isOpen={isHovered || isFocusVisible}>
              <TipBubble
                className="tip segment-tip"
                triggerRef={radio}
                label={title}
                shortcut={shortcut}
              />
            </TooltipTrigger>
          )}
        </>
      )}
    </Radio>
  );
}
