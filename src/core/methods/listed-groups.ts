import { lichi } from './lichi.ts';
import type { Method } from './method.ts';
import { nlRidge } from './nl-ridge.ts';
import { rrc } from './rrc.ts';

export const GROUPS: readonly Method[] = [nlRidge, lichi, rrc];
