import { useEffect, useRef, type ReactNode } from 'react';
import * as Aria from 'react-aria-components';
import { formatValue } from '../text/format.ts';

export interface SliderProps extends Aria.SliderProps<number> {
  readonly label: string;
  readonly value: number;
  /** In place of the bare value. */
  readonly output?: string;
  /** Follows the output, where there is room. */
  readonly detail?: string;
  readonly onPointerDownCapture?: () => void;
  readonly onDoubleClick?: () => void;
}

/** The thumb keeps to the steps. What is shown and spoken is the value itself. */
export function Slider({ label, output, detail, ...props }: SliderProps): ReactNode {
  const text = output ?? formatValue(props.value);
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => input.current?.setAttribute('aria-valuetext', text));
  return (
    <Aria.Slider className="slider" {...props}>
      <Aria.Label>{label}</Aria.Label>
      <Aria.SliderOutput>
        {text}
        {detail && <span> · {detail}</span>}
      </Aria.SliderOutput>
      <Aria.SliderTrack className="slider-track">
        {({ state }) => (
          <>
            <div className="slider-fill" style={{ width: `${100 * state.getThumbPercent(0)}%` }} />
            <Aria.SliderThumb className="slider-thumb" inputRef={input} />
          </>
        )}
      </Aria.SliderTrack>
    </Aria.Slider>
  );
}
