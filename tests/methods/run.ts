import { runMethod } from '../../src/core/methods/contract/method.ts';
import { findMethod, resolveOptions } from '../../src/core/methods/registry.ts';
import { shippedWeights } from '../support/weights.ts';
import { scene } from '../support/pictures.ts';

const EXAMPLE = scene({ width: 96, height: 96 });

export function denoise(id, noisy, sigma, { options = {}, ...run } = {}) {
  const method = findMethod(id);
  return runMethod(method, noisy, {
    sigma,
    weights: method.weights && shippedWeights(method.weights),
    examples: method.examples === 'needed' ? { pictures: [EXAMPLE], whole: EXAMPLE } : undefined,
    options: resolveOptions(method, options),
    origin: { x: 0, y: 0 },
    checkpoint() {},
    ...run,
  });
}
