import { Check, ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import * as Aria from 'react-aria-components';

interface SelectProps<Value extends string> {
  readonly label: string;
  readonly value: Value;
  readonly options: readonly { id: Value; title: string; swatch?: string }[];
  readonly onChange: (value: Value) => void;
}

export function Select<Value extends string>(props: SelectProps<Value>): ReactNode {
  const { label, value, options, onChange } = props;
  return (
    <Aria.Select className="row" value={value} onChange={(id) => onChange(id as Value)}>
      <Aria.Label>{label}</Aria.Label>
      <Aria.Button className="field select">
        <Aria.SelectValue />
        <ChevronDown />
      </Aria.Button>
      <Aria.Popover className="popover" placement="bottom end" offset={4}>
        <Aria.ListBox items={options}>
          {({ title, swatch }) => (
            <Aria.ListBoxItem className="option" textValue={title}>
              <Check className="tick" />
              {swatch && <span className="swatch" style={{ background: swatch }} />}
              <span className="clipped">{title}</span>
            </Aria.ListBoxItem>
          )}
        </Aria.ListBox>
      </Aria.Popover>
    </Aria.Select>
  );
}
