import { z } from 'zod';
import { ACROSS, MAXIMUM, STRIPES, type Settings } from './settings.ts';

const path = z.string().regex(/^[^\0]+$/, 'It must be a path');

/** Apart from the settings themselves, so that a command that reads no recipe loads no zod. */
export const settingsSchema = z.strictObject({
  method: z.string(),
  options: z.record(z.string(), z.union([z.number(), z.boolean()])),
  sigma: z.number().positive().optional(),
  strength: z.number().min(0).max(MAXIMUM.strength),
  chroma: z.number().min(0).max(MAXIMUM.chroma),
  grain: z.number().min(0).max(MAXIMUM.grain),
  across: z.enum(ACROSS),
  hotPixels: z.boolean(),
  stripes: z.enum(STRIPES),
  model: path.optional(),
  examples: path.optional(),
}) satisfies z.ZodType<Settings>;
