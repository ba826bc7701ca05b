import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { DEFAULT_SETTINGS, type Recipe } from '../../protocol/index.ts';
import { setRecipe } from '../state/editing.ts';
import type { Picture } from '../state/picture.ts';
import { useAnswer } from '../state/use-answer.ts';
import { colourOfComponent, Plot } from '../widgets/Plot.tsx';
import { Switch } from '../widgets/Switch.tsx';

export function NoiseSummary({ picture, recipe }: { picture: Picture; recipe: Recipe }): ReactNode {
  const { id, info, channel } = picture;
  // Only these settings change the answer, so that moving a slider asks nothing.
  const { sigma, hotPixels, stripes } = recipe.settings;
  const settings = { ...DEFAULT_SETTINGS, sigma, hotPixels, stripes };
  const { value, error } = useAnswer('noise', { id, recipe: { ...recipe, settings } });
  const report = value?.channels.at(channel);
  const { name, components } = info.channels[channel];
  const series = (report?.curves ?? []).map((curve, index, all) => ({
    points: curve.map(({ level, sigma }) => ({ x: level, y: sigma })),
    colour: colourOfComponent(info, all.length > 1 ? components[index] : 'all'),
  }));
  const models = value?.channels.map(({ model }) => model);
  const isMeasured = models?.some(({ kind }) => kind !== 'unknown');
  const warnings = value?.warnings.filter((warning) => !warning.startsWith(report?.sentence ?? ''));
  return (
    <>
      {(series.length > 0 || !(value ?? error)) && (
        <figure className="noise-plot">
          <Plot label="Noise (σ) against brightness" series={series} height={84} startsAtZero />
          <figcaption>σ against brightness{info.channels.length > 1 && `, ${name}`}</figcaption>
        </figure>
      )}
      <p role="status" aria-label="Measured noise">
        {error ?? report?.sentence ?? 'Measuring…'}
      </p>
      {report?.model.kind === 'unknown' && (
        <p className="hint">It is left as it is. To clean it, give a known σ under Advanced.</p>
      )}
      {warnings?.map((warning) => (
        <p key={warning} className="warning">
          <TriangleAlert /> {warning}
        </p>
      ))}
      <Switch
        label="Keep in the recipe"
        isSelected={recipe.noise !== undefined}
        isDisabled={!isMeasured && !recipe.noise}
        onChange={(isKept) => setRecipe({ ...recipe, noise: isKept ? models : undefined })}
      />
    </>
  );
}
