import { KindredError } from '../errors.ts';
import { category } from './category/index.ts';
import { cdiNss } from './cdi-nss/index.ts';
import { dplg } from './dplg/index.ts';
import { kwfm } from './kwfm.ts';
import { lichi } from './lichi.ts';
import type { Method } from './contract/method.ts';
import { emAdaptation } from './mixtures/em-adaptation.ts';
import { epll } from './mixtures/epll.ts';
import { gmmLowRank } from './mixtures/gmm-low-rank.ts';
import { pgpd } from './mixtures/pgpd.ts';
import { multiscaleKsvd } from './multiscale-ksvd/index.ts';
import { dct2net } from './networks/dct2net.ts';
import { equivariant } from './networks/equivariant.ts';
import { groupCdl } from './networks/groupcdl.ts';
import { n3net } from './networks/n3net.ts';
import { nlrn } from './networks/nlrn.ts';
import { nsr } from './networks/nsr.ts';
import { nlRidge } from './nl-ridge.ts';
import { olra } from './olra.ts';
import type { MethodInfo, OptionSpec, OptionValues } from './contract/options.ts';
import { plow } from './plow/index.ts';
import { pnd } from './pnd.ts';
import { photo, photoBest } from './presets/photo.ts';
import { auto, balanced, best, fast } from './presets/presets.ts';
import { rrc } from './rrc.ts';
import { frist } from './transforms/frist.ts';
import { octobos } from './transforms/octobos.ts';
import { salt } from './transforms/salt.ts';
import { strollr } from './transforms/strollr.ts';
import { tightFrame } from './transforms/tight-frame.ts';
import { vidosat } from './transforms/vidosat.ts';
import { twsc } from './twsc.ts';
import { wesnr } from './wesnr/index.ts';

export const METHODS: readonly Method[] = [
  auto,
  fast,
  balanced,
  best,
  photo,
  photoBest,
  kwfm,
  olra,
  nlRidge,
  lichi,
  rrc,
  twsc,
  plow,
  pnd,
  dplg,
  cdiNss,
  multiscaleKsvd,
  wesnr,
  tightFrame,
  octobos,
  frist,
  strollr,
  vidosat,
  salt,
  pgpd,
  epll,
  emAdaptation,
  gmmLowRank,
  category,
  dct2net,
  nsr,
  groupCdl,
  n3net,
  nlrn,
  equivariant,
];

export function findMethod(id: string): Method {
  const method = METHODS.find((candidate) => candidate.id === id);
  if (method) return method;
  const known = METHODS.map((candidate) => candidate.id).join(', ');
  throw new KindredError(`There is no method "${id}". Choose from: ${known}.`);
}

export function describeMethod(method: Method): MethodInfo {
  const { id, kind, title, summary, paper, options, acrossPlanes, cost, weights, examples } =
    method;
  return { id, kind, title, summary, paper, options, acrossPlanes, cost, weights, examples };
}

/** Checks the given options, and adds the defaults of the others. */
export function resolveOptions(method: MethodInfo, given: OptionValues = {}): OptionValues {
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(method.options, name)) {
      const known = Object.keys(method.options).join(', ');
      const advice = known ? `It has: ${known}.` : 'It takes no options.';
      throw new KindredError(`${method.id} has no option "${name}". ${advice}`);
    }
    const rule = brokenRule(method.options[name], value);
    if (rule) throw new KindredError(`${method.id}: ${name} must be ${rule}, not ${value}.`);
  }
  const specs = Object.entries(method.options);
  return Object.fromEntries(specs.map(([name, spec]) => [name, given[name] ?? spec.default]));
}

function brokenRule(spec: OptionSpec, value: number | boolean): string | undefined {
  if (spec.kind === 'switch') return typeof value === 'boolean' ? undefined : 'true or false';
  const whole = Number.isInteger(spec.step);
  const inRange = typeof value === 'number' && value >= spec.min && value <= spec.max;
  if (inRange && (!whole || Number.isInteger(value))) return undefined;
  return `a ${whole ? 'whole ' : ''}number from ${spec.min} to ${spec.max}`;
}
