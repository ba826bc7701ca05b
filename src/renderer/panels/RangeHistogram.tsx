import { tickStep } from 'd3-array';
import { scaleLinear, scaleSqrt } from 'd3-scale';
import { area, curveStepAfter } from 'd3-shape';
import { useState, type ReactNode } from 'react';
import { Slider, SliderThumb, SliderTrack } from 'react-aria-components';
import type { Channel, Histogram, Range } from '../../protocol/index.ts';

interface RangeHistogramProps {
  readonly histogram?: Histogram;
  readonly channel: Channel;
  readonly range: Range;
  readonly isFloat: boolean;
  readonly onChange: (range: Range) => void;
}

const STEPS = 250;

/** A histogram, and under it a slider for the values that are shown as black and as white. */
export function RangeHistogram(props: RangeHistogramProps): ReactNode {
  const { histogram, channel, range, isFloat, onChange } = props;
  // The scale holds still during a drag, or the thumb would run away from the pointer.
  const [held, setHeld] = useState<Range>();
  const ends = [...range, ...channel.range, ...(histogram?.extent ?? [])];
  const [least, most] = held ?? [Math.min(...ends), Math.max(...ends)];
  const step = Math.max(tickStep(least, most, STEPS), isFloat ? 0 : 1);
  const [minValue, maxValue] = [step * Math.floor(least / step), step * Math.ceil(most / step)];
  const x = scaleLinear([minValue, maxValue], [0, 100]);
  return (
    <Slider
      className="histogram"
      aria-label="Display range"
      value={[...range]}
      {...{ minValue, maxValue, step }}
      onChange={([low, high]) => {
        setHeld([least, most]);
        onChange([low, high]);
      }}
      onChangeEnd={() => setHeld(undefined)}
    >
      <svg viewBox="0 0 100 1" preserveAspectRatio="none" role="img" aria-label="Histogram">
        <rect x={x(range[0])} width={x(range[1]) - x(range[0])} height={1} />
        {histogram && <path d={outlineOf(histogram, x)} />}
      </svg>
      <SliderTrack className="slider-track">
        <SliderThumb className="slider-thumb" index={0} aria-label="Black" />
        <SliderThumb className="slider-thumb" index={1} aria-label="White" />
      </SliderTrack>
    </Slider>
  );
}

/** Heights are square roots, so that a dark background does not flatten all the rest. */
function outlineOf({ counts, extent }: Histogram, x: (value: number) => number): string {
  const value = scaleLinear([0, counts.length], extent);
  const y = scaleSqrt([0, Math.max(1, ...counts)], [1, 0.06]);
  const outline = area<number>((_, bin) => x(value(bin)), 1, y).curve(curveStepAfter);
  return outline([...counts, 0]) ?? '';
}
