import { useEffect, useState, type ReactNode } from 'react';
import {
  Button,
  Label,
  Slider as RangeSlider,
  SliderOutput,
  SliderThumb,
  SliderTrack,
} from 'react-aria-components';
import type { Range, Recipe } from '../../protocol/index.ts';
import { changeRegion, useBrush, WHOLE_IMAGE } from '../state/region.ts';
import { Segmented } from '../widgets/Segmented.tsx';
import { Slider } from '../widgets/Slider.tsx';
import { SourceField } from './SourceFields.tsx';

const TOOLS = [
  { id: 'none', title: 'Pan' },
  { id: 'paint', title: 'Paint' },
  { id: 'erase', title: 'Erase' },
] as const;

const HINTS = {
  none: 'Cleans only a part of the image.',
  paint: 'Drag over what is to be cleaned. Red is left as it is.',
  erase: 'Drag over what is to be left as it is.',
};

/** A region is either drawn here or comes from a file. */
export function RegionControls({
  recipe,
  isStack,
}: {
  recipe: Recipe;
  isStack: boolean;
}): ReactNode {
  const { region, settings } = recipe;
  return (
    <>
      {settings.region === undefined && <BrushControls />}
      {settings.region === undefined && !isStack && (
        <Brightness range={(region ?? WHOLE_IMAGE).brightness} />
      )}
      {region ? (
        <Button className="button" onPress={() => changeRegion(WHOLE_IMAGE)}>
          Clean the Whole Image
        </Button>
      ) : (
        <SourceField name="region" path={settings.region} />
      )}
    </>
  );
}

function BrushControls(): ReactNode {
  const { tool, size } = useBrush();
  // With its controls out of sight, a brush would only keep the picture from being dragged.
  useEffect(() => () => useBrush.setState({ tool: 'none' }), []);
  return (
    <>
      <Segmented
        label="Brush"
        value={tool}
        options={TOOLS}
        onChange={(tool) => useBrush.setState({ tool })}
      />
      <p className="hint">{HINTS[tool]}</p>
      {tool !== 'none' && (
        <Slider
          label="Brush size"
          value={size}
          minValue={4}
          maxValue={300}
          step={4}
          onChange={(size) => useBrush.setState({ size })}
        />
      )}
    </>
  );
}

/** Each value needs a new region, so only the last of a drag is used. */
function Brightness({ range }: { range: Range }): ReactNode {
  const [dragged, setDragged] = useState<number[]>();
  const value = dragged ?? [...range];
  return (
    <RangeSlider
      className="slider"
      value={value}
      maxValue={1}
      step={0.01}
      formatOptions={{ style: 'percent' }}
      onChange={setDragged}
      onChangeEnd={([low, high]) => {
        setDragged(undefined);
        changeRegion({ brightness: [low, high] });
      }}
    >
      <Label>Brightness</Label>
      <SliderOutput>
        {({ state }) => `${state.getThumbValueLabel(0)} to ${state.getThumbValueLabel(1)}`}
      </SliderOutput>
      <SliderTrack className="slider-track">
        <div
          className="slider-fill"
          style={{ left: `${100 * value[0]}%`, width: `${100 * (value[1] - value[0])}%` }}
        />
        <SliderThumb className="slider-thumb" index={0} aria-label="Darkest" />
        <SliderThumb className="slider-thumb" index={1} aria-label="Brightest" />
      </SliderTrack>
    </RangeSlider>
  );
}
