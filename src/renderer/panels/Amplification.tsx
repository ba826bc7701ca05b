import type { ReactNode } from 'react';
import { useView } from '../state/view.ts';
import { formatPercent } from '../text/format.ts';
import { Section } from '../widgets/Section.tsx';
import { Slider } from '../widgets/Slider.tsx';

export function Amplification({
  isNoise,
  structure,
}: {
  isNoise: boolean;
  structure?: number;
}): ReactNode {
  const gain = useView((state) => state.gain);
  return (
    <Section title="What was removed" isOpen>
      <Slider
        label="Amplify"
        value={Math.log2(gain)}
        maxValue={6}
        output={`×${gain}`}
        onChange={(doublings) => useView.setState({ gain: 2 ** doublings })}
      />
      {structure !== undefined && (
        <p role="status">
          {formatPercent(structure)} of it looks like structure, in the parts cleaned so far.
        </p>
      )}
      {isNoise && (
        <p className="hint">This should look like noise. Edges that show here have lost detail.</p>
      )}
    </Section>
  );
}
