import type { MessagePort } from 'node:worker_threads';
import { type DarkMaps, withoutOffsets } from '../../core/denoise/microscope/dark.ts';
import { surveyNoise } from '../../core/noise/measure/survey.ts';
import type { NoiseModel } from '../../core/noise/model.ts';
import { surveyMosaic } from '../../core/raw/measure.ts';
import { hasMosaic } from '../../core/raw/sensor.ts';
import type { Layout } from '../../formats/index.ts';
import { type Band, FloatView, limitsOf } from '../tiling/samples.ts';
import { borrowFrame } from '../workers/lending.ts';

export interface Surveyed {
  readonly band: Band;
  readonly sigma?: number;
  readonly dark?: readonly DarkMaps[];
}

/** Measures one band of one channel, whose frames are lent through `port`. */
export async function measureNoise(
  task: Surveyed & { layout: Layout; frameCount: number; port: MessagePort },
): Promise<NoiseModel> {
  const { layout, band, frameCount, sigma, dark, port } = task;
  const view = new FloatView(layout, band);
  if (hasMosaic(layout.sensor)) {
    return surveyMosaic(view.frame(await borrowFrame(port, 0)), layout.sensor, { sigma });
  }
  return surveyNoise(
    {
      frameCount,
      limits: limitsOf(layout),
      readFrame: async (index) => {
        const frame = view.frame(await borrowFrame(port, index));
        return dark ? withoutOffsets(frame, dark) : frame;
      },
    },
    { sigma },
  );
}
