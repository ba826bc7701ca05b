import { cdiNss } from './cdi-nss/cdi-nss.ts';
import { dplg } from './dplg/dplg.ts';
import { lichi } from './lichi.ts';
import type { Method } from './method.ts';
import { nlRidge } from './nl-ridge.ts';
import { plow } from './plow/plow.ts';
import { pnd } from './pnd.ts';
import { rrc } from './rrc.ts';
import { twsc } from './twsc.ts';

export const GROUPS: readonly Method[] = [nlRidge, lichi, rrc, pnd, plow, twsc, dplg, cdiNss];
