import type { ReactNode } from 'react';
import { useView } from '../state/view.ts';
import { Section } from '../widgets/Section.tsx';
import { Slider } from '../widgets/Slider.tsx';

export function Amplification({ isNoise }: { isNoise: boolean }): ReactNode {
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
      {isNoise && (
        <p className="hint">This should look like noise. Edges that show here have lost detail.</p>
      )}
    </Section>
  );
}
