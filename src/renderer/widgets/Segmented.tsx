import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Radio, RadioGroup } from 'react-aria-components';

interface SegmentedProps<Value extends string> {
  readonly label: string;
  readonly value: Value;
  readonly options: readonly { id: Value; title: string; icon?: LucideIcon }[];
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
      {options.map(({ id, title, icon: Icon }) => (
        <Radio key={id} value={id} className="segment" aria-label={title}>
          {Icon && <Icon />}
          <span>{title}</span>
        </Radio>
      ))}
    </RadioGroup>
  );
}
