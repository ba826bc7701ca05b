import { useRef, type ReactNode } from 'react';
import { checkpoint, endGesture } from '../state/editing.ts';
import { Slider, type SliderProps } from './Slider.tsx';

interface SettingSliderProps extends Omit<SliderProps, 'onChange'> {
  /** What a double click sets. */
  readonly resetValue: number;
  readonly onChange: (value: number, edit: { isGesture: boolean }) => void;
}

/** A slider of the recipe. A drag is one step of undo, and so is a double click. */
export function SettingSlider({ resetValue, onChange, ...props }: SettingSliderProps): ReactNode {
  // Each press of a double click has already moved the thumb.
  const beforePresses = useRef<(() => void)[]>([]);
  return (
    <Slider
      {...props}
      onChange={(value) => onChange(value, { isGesture: true })}
      onChangeEnd={endGesture}
      onPointerDownCapture={() => {
        beforePresses.current = [...beforePresses.current.slice(-1), checkpoint()];
      }}
      onDoubleClick={() => {
        beforePresses.current.at(0)?.();
        onChange(resetValue, { isGesture: false });
      }}
    />
  );
}
