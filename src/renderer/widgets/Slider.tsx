import type { ReactNode } from 'react';
import * as Aria from 'react-aria-components';

interface SliderProps extends Aria.SliderProps<number> {
  readonly label: string;
  /** In place of the bare value. */
  readonly output?: ReactNode;
  readonly onReset?: () => void;
}

export function Slider({ label, output, onReset, ...props }: SliderProps): ReactNode {
  return (
    <Aria.Slider className="slider" onDoubleClick={onReset} {...props}>
      <Aria.Label>{label}</Aria.Label>
      <Aria.SliderOutput>{output}</Aria.SliderOutput>
      <Aria.SliderTrack className="slider-track">
        {({ state }) => (
          <>
            <div className="slider-fill" style={{ width: `${100 * state.getThumbPercent(0)}%` }} />
            <Aria.SliderThumb className="slider-thumb" />
          </>
        )}
      </Aria.SliderTrack>
    </Aria.Slider>
  );
}
