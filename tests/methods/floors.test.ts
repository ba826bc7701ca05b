import { expect, it } from 'vitest';
import { METHODS } from '../../src/core/methods/registry.ts';
import { sceneScore } from './floor.ts';

/**
 * In dB on the scene, about 0.2 under what each method gives. A comment tells what it gives without
 * a defining step. Where the scene does not show that step, the method's own tests do.
 */
const FLOORS = {
  kwfm: 34.4, // 31.8 without the kernel Wiener filter
  olra: 31.6, // 27.4 after two rounds
  'nl-ridge': 30.6, // 29.4 without the second pass
  lichi: 33.8, // 33.4 if each round removes all the noise
  rrc: 31.85,
  twsc: 31.8, // 31.1 without the weighted threshold
  plow: 29.6, // 27.9 with one cluster, and 28.0 without kin
  pnd: 29.8, // 27.7 with every component
  dplg: 31.1, // 29.9 without the graph
  'cdi-nss': 30.4, // 28.1 without learning
  'multiscale-ksvd': 30.4, // 28.7 without learning
  wesnr: 29.6, // 26.5 without the non-local prior
  'tight-frame': 29.15, // 28.3 without learning
  octobos: 30.8,
  frist: 30.9,
  strollr: 33.7, // 33.3 without sparsity
  vidosat: 29.7, // 29.0 without learning
  salt: 30,
  pgpd: 30.55, // 28.2 with one component
  epll: 29.3, // 23.3 with one component, and 24.6 after one round
  'em-adaptation': 32.65, // 29.5 without adapting
  'gmm-low-rank': 32.1, // 28.0 with one class
  category: 30.7,
  dct2net: 29,
  nsr: 30.5,
  groupcdl: 30.45,
  n3net: 30.7,
  nlrn: 30.75,
  equivariant: 29.95,
};

const published = METHODS.filter(({ kind }) => kind === 'published');

it.each(published.map(({ id }) => [id, FLOORS[id]]))('%s passes %d dB', (id, floor) => {
  expect(floor, 'Give the method a floor').toBeDefined();
  expect(sceneScore(id)).toBeGreaterThan(floor);
});
