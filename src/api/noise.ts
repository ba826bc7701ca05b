import { describeNoise } from '../core/noise/describe.ts';
import { noiseCurves, typicalSigma, type NoiseModel } from '../core/noise/model.ts';
import { indices } from '../core/image/statistics.ts';
import type { Layout } from '../engine/index.ts';
import { bandsOf } from '../engine/tiling/samples.ts';
import type { ChannelNoise } from './kindred.d.ts';

/** A model covers all the channels of a colour, and is free to change. What scripts get is not. */
export function noiseByChannel(models: readonly NoiseModel[], layout: Layout): ChannelNoise[] {
  const channels = indices(bandsOf(layout)[0].length);
  return models.flatMap((model) => {
    const description = describeNoise(model);
    if (model.kind === 'unknown') return channels.map(() => ({ curve: [], description }));
    const measured = channels.filter((channel) => !model.blank?.includes(channel));
    return channels.map((channel): ChannelNoise => {
      const at = measured.indexOf(channel);
      if (at < 0) return { curve: [], description };
      if (model.kind === 'white') {
        return { sigma: model.sigma, curve: noiseCurves(model)[0], description };
      }
      const curve = model.curves[at];
      const sigma = typicalSigma({ ...model, curves: [curve] });
      return { sigma, curve, ...(model.photons && { photons: model.photons[at] }), description };
    });
  });
}
