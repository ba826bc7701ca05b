import { Check } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { Button } from 'react-aria-components';
import type { Recipe } from '../../protocol/index.ts';
import { formatDuration, formatPercent, formatTimeLeft } from '../text/format.ts';
import { paneInUse, setPane, tuningFor, useComparison } from '../state/comparison.ts';
import { setRecipe } from '../state/editing.ts';
import { methodOptions } from '../state/methods.ts';
import { currentItem, useWorkbench } from '../state/workbench.ts';
import { Select } from '../widgets/Select.tsx';
import { costOf, usePreview } from './preview.ts';
import { NO_METHOD, type Pane } from './scene.ts';
import { useProgress } from './use-progress.ts';

/** Chooses the method of one pane of a comparison, gives its time, and puts it to use. */
export function ComparisonCaption({ pane, index }: { pane: Pane; index: number }): ReactNode {
  const { title, layer } = pane;
  const methods = useWorkbench((state) => state.methods);
  const inUse = useWorkbench((state) => currentItem(state)?.recipe);
  const isInUse = useComparison(
    (comparison) => inUse && !inUse.repair && paneInUse(inUse.settings, comparison) === index,
  );
  const options = useMemo(() => [NO_METHOD, ...methodOptions(methods)], [methods]);
  const choose = (id: string): void =>
    setPane(index, id === NO_METHOD.id || !inUse ? null : tuningFor(id, inUse.settings, methods));
  const adopt = (recipe: Recipe): void => {
    useComparison.setState({ chosen: index });
    setRecipe(recipe);
  };
  const recipe = layer.kind === 'after' ? layer.recipe : undefined;
  return (
    <>
      <div className="caption-start">
        <Select
          isChip
          label={`Pane ${index + 1}`}
          value={recipe?.settings.method ?? NO_METHOD.id}
          options={options}
          onChange={choose}
        />
        {recipe && <Time index={index} />}
      </div>
      {recipe &&
        (isInUse ? (
          <span className="chip">
            <Check /> In use
          </span>
        ) : (
          <Button className="chip" aria-label={`Use ${title}`} onPress={() => adopt(recipe)}>
            Use
          </Button>
        ))}
    </>
  );
}

/** Whole tiles are cleaned, so their time is scaled to the crop, and to the frame. */
function Time({ index }: { index: number }): ReactNode {
  const threads = useWorkbench((state) => state.threads);
  const { fraction, secondsLeft } = useProgress(index);
  const taken = usePreview(({ preview }) => {
    const tileSet = preview?.tileSets.at(index);
    if (!preview || !tileSet) return undefined;
    if (tileSet.error) return 'Failed';
    const { visible, picture } = preview.viewport;
    const cost = costOf(tileSet, visible);
    if (!cost) return undefined;
    const [crop, whole] = [visible, picture].map(({ width, height }) =>
      formatDuration(((cost.seconds / cost.pixels) * width * height) / threads),
    );
    return crop === whole ? crop : `${crop} here, ${whole} in all`;
  });
  const underWay = [
    fraction > 0 ? formatPercent(fraction) : 'Waiting',
    formatTimeLeft(secondsLeft),
  ];
  return <span className="chip chip-detail">{taken ?? underWay.filter(Boolean).join(' · ')}</span>;
}
