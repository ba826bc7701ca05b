import type { ReactNode } from 'react';
import type { NoiseCurve, Point, Recipe } from '../../protocol/index.ts';
import { setRecipe } from '../state/editing.ts';
import type { Picture } from '../state/picture.ts';
import { useAnswer } from '../state/use-answer.ts';
import { colourOfComponent, Plot } from '../widgets/Plot.tsx';
import { Switch } from '../widgets/Switch.tsx';

const ORIGINS = {
  measured: 'Measured in this image',
  stated: 'Based on the file’s noise profile',
  typed: 'Typed under Advanced',
  recipe: 'Loaded from the recipe',
};

/** These leave the noise as it is, so that moving their sliders asks nothing. */
const WITHOUT_AMOUNTS = { strength: 1, chroma: 1, grain: 0, options: {} };

export function NoiseSummary({ picture, recipe }: { picture: Picture; recipe: Recipe }): ReactNode {
  const { id, info, channel } = picture;
  const settings = { ...recipe.settings, ...WITHOUT_AMOUNTS };
  const { value, error } = useAnswer('noise', { id, recipe: { ...recipe, settings } });
  if (value?.origin === 'method') {
    return (
      <p role="status" aria-label="Measured noise">
        This method finds the noise for itself.
      </p>
    );
  }
  const report = value?.channels.at(channel);
  const { name, components } = info.channels[channel];
  const series = (report?.curves ?? []).map((curve, index, all) => ({
    points: pointsOf(curve, info.isUnsigned ? 0 : -Infinity),
    colour: colourOfComponent(info, all.length > 1 ? components[index] : 'all'),
  }));
  const models = value?.channels.map(({ model }) => model);
  const isKnown = models?.some(({ kind }) => kind !== 'unknown');
  return (
    <>
      {(series.length > 0 || !(value ?? error)) && (
        <figure className="noise-plot">
          <Plot label="Noise (σ) against brightness" series={series} height={72} startsAtZero />
          <figcaption>σ against brightness{info.channels.length > 1 && `, ${name}`}</figcaption>
        </figure>
      )}
      <p role="status" aria-label="Measured noise">
        {value && report?.model.kind !== 'unknown' && (
          <span className="hint">{ORIGINS[value.origin]}: </span>
        )}
        {error ?? report?.sentence ?? 'Measuring…'}
      </p>
      {report?.model.kind === 'unknown' && (
        <p className="hint">To clean it, give a known σ under Advanced.</p>
      )}
      <Switch
        label="Keep in the recipe"
        isSelected={recipe.noise !== undefined}
        isDisabled={!isKnown && !recipe.noise}
        onChange={(isKept) => setRecipe({ ...recipe, noise: isKept ? models : undefined })}
      />
    </>
  );
}

/** A measured range can overhang the values that the file can hold. */
function pointsOf(curve: NoiseCurve, least: number): Point[] {
  return curve
    .filter((_, index) => (curve.at(index + 1)?.level ?? Infinity) > least)
    .map(({ level, sigma }) => ({ x: Math.max(level, least), y: sigma }));
}
