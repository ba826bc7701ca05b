import { useState, type ReactNode } from 'react';
import { FieldError, Input, Label, TextField } from 'react-aria-components';
import { parseNumber } from '../text/parse-number.ts';

interface NumberFieldProps {
  readonly label: string;
  /** Shown while the field is empty. Without one, it cannot be left so. */
  readonly placeholder?: string;
  readonly value?: number;
  /** What is wrong with a number, if anything is. */
  readonly check?: (value: number) => string | false;
  /** NaN means that the field was emptied. */
  readonly onChange: (value: number) => void;
}

const FIGURES = 6;

/** React Aria's own drops the characters that it does not expect, and so reads 2,5 as 25. */
export function NumberField(props: NumberFieldProps): ReactNode {
  const { label, placeholder, value, check, onChange } = props;
  const [draft, setDraft] = useState<{ text: string; error?: string; over?: number }>();
  // An undo or a slider has changed the value since this was typed.
  if (draft && draft.over !== value) setDraft(undefined);
  const commit = (): void => {
    if (!draft) return;
    const number = parseNumber(draft.text, navigator.language);
    const isEmptied = placeholder !== undefined && draft.text.trim() === '';
    const error = !isEmptied && (isNaN(number) ? 'Type a number, such as 2.5.' : check?.(number));
    setDraft(error ? { ...draft, error } : undefined);
    if (!error) onChange(number);
  };
  return (
    <TextField
      className="row number-field"
      value={draft?.text ?? (value === undefined ? '' : String(rounded(value)))}
      isInvalid={draft?.error !== undefined}
      validationBehavior="aria"
      inputMode="decimal"
      onChange={(text) => setDraft({ text, over: value })}
      onBlur={commit}
      onKeyDown={({ key }) => {
        if (key === 'Enter') commit();
        if (key === 'Escape') setDraft(undefined);
      }}
    >
      <Label>{label}</Label>
      <Input className="field number" placeholder={placeholder} autoComplete="off" />
      <FieldError className="field-error">{draft?.error}</FieldError>
    </TextField>
  );
}

function rounded(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(FIGURES));
}
