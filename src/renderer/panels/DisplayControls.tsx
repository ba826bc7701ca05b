import type { ReactNode } from 'react';
import { Button } from 'react-aria-components';
import type { Range } from '../../protocol/index.ts';
import { gradientOf, lutNames, lutOf } from '../state/luts.ts';
import { changeDisplay, changePicture, type Picture } from '../state/picture.ts';
import { useAnswer } from '../state/use-answer.ts';
import { NumberField } from '../widgets/NumberField.tsx';
import { Select } from '../widgets/Select.tsx';
import { Switch } from '../widgets/Switch.tsx';
import { RangeHistogram } from './RangeHistogram.tsx';

export function DisplayControls({ picture }: { picture: Picture }): ReactNode {
  const { id, frame, info, isComposite } = picture;
  const channel = info.channels[picture.channel];
  const { range, lut, isInComposite } = picture.displays[picture.channel];
  const { value: histogram } = useAnswer('histogram', { id, frame, channel: picture.channel });
  const setRange = (range: Range): void => {
    if (range[0] < range[1]) changeDisplay(picture, { range });
  };
  const luts = lutNames(channel).map((id) => {
    return { id, title: id, swatch: gradientOf(lutOf(id, channel)) };
  });
  return (
    <>
      <RangeHistogram
        {...{ histogram, range, channel }}
        isFloat={info.isFloat}
        onChange={setRange}
      />
      <div className="range-fields">
        <NumberField
          label="Black"
          check={(low) => low >= range[1] && 'Must be below white.'}
          value={range[0]}
          onChange={(low) => setRange([low, range[1]])}
        />
        <NumberField
          label="White"
          check={(top) => top <= range[0] && 'Must be above black.'}
          value={range[1]}
          onChange={(top) => setRange([range[0], top])}
        />
        <Button className="button" onPress={() => histogram && setRange(histogram.bulk)}>
          Auto
        </Button>
        <Button className="button" onPress={() => setRange(channel.range)}>
          Reset
        </Button>
      </div>
      {!info.isColour && (
        <Select
          label="Colours"
          value={lut}
          options={luts}
          onChange={(lut) => changeDisplay(picture, { lut })}
        />
      )}
      {!info.isColour && info.channels.length > 1 && (
        <Switch
          label="Composite"
          isSelected={isComposite}
          onChange={(isComposite) => changePicture({ isComposite })}
        />
      )}
      {isComposite && (
        <Switch
          label={`Show ${channel.name}`}
          isSelected={isInComposite}
          onChange={(isInComposite) => changeDisplay(picture, { isInComposite })}
        />
      )}
      <p className="hint">For viewing only. The data is not changed.</p>
    </>
  );
}
