import { type Method, weightsOf } from '../contract/method.ts';
import type { Weights } from '../contract/learning.ts';
import { cleanEach } from '../steps/channels.ts';
import { cleanByWindows } from './sliding.ts';
import { type Network, Window } from './window.ts';

type Options = { readonly overlap: number };
type Description = Pick<Method, 'id' | 'title' | 'summary' | 'paper' | 'cost'>;

/** A method that runs a network on overlapping windows of the size that it was trained on. */
export function networkMethod(
  description: Description,
  load: (weights: Weights) => Network,
): Method<Options> {
  return {
    ...description,
    kind: 'published',
    weights: description.id,
    options: {
      overlap: {
        kind: 'number',
        title: 'Overlap',
        help: 'Windows over a pixel, along each side. Each is turned or mirrored another way.',
        default: 2,
        min: 2,
        max: 6,
        step: 1,
      },
    },
    acrossPlanes: false,
    halo: 48,
    frameHalo: 0,
    denoise: (noisy, whole, { overlap }) => {
      const weights = weightsOf(whole);
      const run = { window: new Window(weights), network: load(weights), overlap };
      return cleanEach(noisy, whole, (raster, tile) => cleanByWindows(raster, tile, run));
    },
  };
}
