import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import { Checkbox, CheckboxGroup } from 'react-aria-components';
import { useView } from '../state/view.ts';
import { useWorkbench } from '../state/workbench.ts';
import { comparedMethods, MOST_COMPARED } from '../viewer/scene.ts';
import { Section } from '../widgets/Section.tsx';
import { Slider } from '../widgets/Slider.tsx';

/** The few controls that belong to one arrangement of the viewer. */
export function ModeControls(): ReactNode {
  const mode = useView((state) => state.mode);
  if (mode === 'removed') return <Amplification />;
  return mode === 'compare' ? <MethodsToCompare /> : null;
}

function Amplification(): ReactNode {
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
      <p className="hint">This should look like noise. Edges that show here have lost detail.</p>
    </Section>
  );
}

function MethodsToCompare(): ReactNode {
  const methods = useWorkbench((state) => state.methods);
  const compared = useView((state) => state.compared);
  const ids = comparedMethods({ compared }, methods).map(({ id }) => id);
  return (
    <Section title="Compare" isOpen>
      <CheckboxGroup
        className="checks"
        aria-label={`Up to ${MOST_COMPARED} methods to compare`}
        value={ids}
        onChange={(compared) => useView.setState({ compared })}
      >
        {methods.map(({ id, title }) => (
          <Checkbox
            key={id}
            className="check"
            value={id}
            isDisabled={ids.length === MOST_COMPARED && !ids.includes(id)}
          >
            <Check />
            {title}
          </Checkbox>
        ))}
      </CheckboxGroup>
    </Section>
  );
}
