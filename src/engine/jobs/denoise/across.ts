import type { Remark } from '../../../core/advice.ts';
import { usesOptics } from '../../../core/denoise/microscopy.ts';
import type { Settings } from '../../../core/denoise/settings.ts';
import type { Method } from '../../../core/methods/contract/method.ts';
import type { KnownNoise, NoiseModel } from '../../../core/noise/model.ts';
import type { Source } from '../../sources/source.ts';
import { bandsOf } from '../../tiling/samples.ts';
import {
  channelAxis,
  helpingAxis,
  NO_AXIS,
  type Stride,
  strideOf,
} from '../../tiling/slab-grid.ts';
import { tasksIn } from '../../workers/task.ts';
import type * as Tasks from './tasks.ts';

const tasks = tasksIn<typeof Tasks>('jobs/denoise');

/** The axes along which planes help each other, and what the user should know of the choice. */
export interface Across {
  readonly axis: Stride;
  /** Depth, where `axis` is time. */
  readonly second: Stride;
  readonly warnings: readonly Remark[];
}

/** An axis that was asked for by name is not dropped in silence. */
export async function chooseAxes(
  source: Source,
  {
    method,
    settings,
    noise,
  }: { method: Method; settings: Settings; noise: () => Promise<readonly NoiseModel[]> },
): Promise<Across> {
  const { layout } = source;
  const { across, strength, sigma } = settings;
  const isNamed = across !== 'auto' && across !== 'none';
  const along = (axis: Stride, warning?: Remark): Across => ({
    axis,
    second: NO_AXIS,
    warnings: isNamed && warning ? [warning] : [],
  });
  if (strength === 0) return along(NO_AXIS);
  if (layout.planeCount === 1) {
    const advice = {
      purpose: 'If it is one frame among numbered files',
      setting: 'sequence',
      value: true,
    };
    return along(NO_AXIS, { text: 'This is a single plane, so it was cleaned alone.', advice });
  }
  if (!method.acrossPlanes) return along(NO_AXIS, `${method.title} cleans each plane alone.`);
  const axis = helpingAxis(layout, across);
  const [time, depth] = [strideOf(layout, 't'), strideOf(layout, 'z')];
  if (axis === NO_AXIS) {
    const name = across === 'tz' ? 't or z' : across;
    return along(axis, `The stack has no ${name} axis, so each plane was cleaned alone.`);
  }
  if (across !== 'tz' && (across !== 'auto' || sigma !== undefined)) return along(axis);
  if (time === NO_AXIS || depth === NO_AXIS) {
    return along(
      axis,
      'The stack does not have both a t and a z axis, so planes helped each other along one.',
    );
  }

  const isGrey = bandsOf(layout).every((band) => band.length === 1);
  const suits = (model: NoiseModel): model is KnownNoise =>
    isGrey && model.kind !== 'unknown' && usesOptics(method, model);
  const models = await noise();
  if (!models.some(suits)) {
    return along(
      axis,
      'Only the presets use t and z at once, on grey channels with fine noise, so t alone was used.',
    );
  }
  const both = { axis, second: depth, warnings: [] };
  if (across === 'tz') return both;
  for (const [index, model] of models.entries()) {
    if (suits(model) && (await slicesAgree(source.specimen, index, model))) return both;
  }
  return along(axis);
}

/** Compares the two middle slices at the middle time, in the band that `index` counts to. */
async function slicesAgree(source: Source, index: number, model: KnownNoise): Promise<boolean> {
  const { layout, pool, path } = source;
  const bands = bandsOf(layout);
  const [time, depth] = [strideOf(layout, 't'), strideOf(layout, 'z')];
  const channel = Math.floor(index / bands.length) * channelAxis(layout).step;
  const middle = channel + (time.size >> 1) * time.step + (depth.size >> 1) * depth.step;
  const slices = await Promise.all(
    [middle - depth.step, middle].map((at) => source.readInPassing(at)),
  );
  return pool.runNow(
    tasks.compareSlices,
    { layout, band: bands[index % bands.length], slices, model },
    path,
  );
}
