import type { MessagePort } from 'node:worker_threads';
import { surveyNoise } from '../../core/noise/measure/survey.ts';
import type { NoiseModel } from '../../core/noise/model.ts';
import type { Layout } from '../../formats/index.ts';
import { FloatView, limitsOf } from '../tiling/samples.ts';
import { borrowFrame } from '../workers/lending.ts';

/** Measures one band of one channel, whose frames are lent through `port`. */
export function measureNoise(task: {
  layout: Layout;
  band: readonly number[];
  frameCount: number;
  sigma?: number;
  port: MessagePort;
}): Promise<NoiseModel> {
  const { layout, band, frameCount, sigma, port } = task;
  const view = new FloatView(layout, band);
  return surveyNoise(
    {
      frameCount,
      limits: limitsOf(layout),
      readFrame: async (index) => view.frame(await borrowFrame(port, index)),
    },
    { sigma },
  );
}
