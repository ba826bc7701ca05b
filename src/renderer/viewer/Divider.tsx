import { ChevronsLeftRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { Slider, SliderThumb, SliderTrack } from 'react-aria-components';
import { useView } from '../state/view.ts';

export function Divider(): ReactNode {
  const split = useView((state) => state.split);
  return (
    <Slider
      className="divider"
      aria-label="Split between before and after"
      value={split}
      onChange={(split) => useView.setState({ split })}
      maxValue={1}
      step={0.002}
      formatOptions={{ style: 'percent' }}
    >
      <SliderTrack className="divider-track">
        <SliderThumb className="divider-thumb">
          <span className="divider-grip">
            <ChevronsLeftRight />
          </span>
        </SliderThumb>
      </SliderTrack>
    </Slider>
  );
}
