import { groups } from 'd3-array';
import { Check, ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import * as Aria from 'react-aria-components';

export interface SelectOption<Value extends string> {
  readonly id: Value;
  readonly title: string;
  /** The heading that it is listed under. */
  readonly group?: string;
  /** Shown in the list alone. */
  readonly detail?: string;
  readonly swatch?: string;
}

interface SelectProps<Value extends string> {
  readonly label: string;
  readonly value: Value;
  readonly options: readonly SelectOption<Value>[];
  readonly onChange: (value: Value) => void;
  /** It lies on the picture, and its label is not shown. */
  readonly isChip?: boolean;
}

export function Select<Value extends string>(props: SelectProps<Value>): ReactNode {
  const { label, value, options, onChange, isChip } = props;
  return (
    <Aria.Select
      className="row"
      aria-label={isChip ? label : undefined}
      value={value}
      onChange={(id) => onChange(id as Value)}
    >
      {!isChip && <Aria.Label>{label}</Aria.Label>}
      <Aria.Button className={isChip ? 'chip' : 'field select'}>
        <Aria.SelectValue>
          <Title {...options.find(({ id }) => id === value)} />
        </Aria.SelectValue>
        <ChevronDown />
      </Aria.Button>
      <Aria.Popover
        className="popover"
        placement={isChip ? 'bottom start' : 'bottom end'}
        offset={4}
      >
        <Aria.ListBox className="options">
          {groups(options, ({ group }) => group).map(([group, members]) =>
            group ? (
              <Aria.ListBoxSection key={group}>
                <Aria.Header className="hint">{group}</Aria.Header>
                {members.map(item)}
              </Aria.ListBoxSection>
            ) : (
              members.map(item)
            ),
          )}
        </Aria.ListBox>
      </Aria.Popover>
    </Aria.Select>
  );
}

function item(option: SelectOption<string>): ReactNode {
  const { id, title, detail } = option;
  return (
    <Aria.ListBoxItem key={id} id={id} className="option" textValue={title} aria-label={title}>
      <Check className="tick" />
      <Title {...option} />
      {detail && (
        <Aria.Text slot="description" className="hint">
          {detail}
        </Aria.Text>
      )}
    </Aria.ListBoxItem>
  );
}

function Title({ title, swatch }: Partial<SelectOption<string>>): ReactNode {
  return (
    <>
      {swatch && <span className="swatch" style={{ background: swatch }} />}
      <span className="clipped">{title}</span>
    </>
  );
}
