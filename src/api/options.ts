import { z } from 'zod';
import { KindredError } from '../core/errors.ts';
import { settingsSchema } from '../core/denoise/settings-schema.ts';
import type { Recipe } from '../core/denoise/settings.ts';
import { chooseRecipe } from '../engine/index.ts';
import type { DenoiseOptions, FileOptions } from './kindred.d.ts';

const path = z.string().min(1);
const { options: methodOptions, ...settings } = settingsSchema.shape;

const denoiseOptions = z
  .strictObject({
    ...settings,
    preset: z.enum(['fast', 'balanced', 'best']),
    methodOptions,
    recipe: path,
    threads: z.int().positive(),
    signal: z.instanceof(AbortSignal),
    onProgress: z.custom<(fraction: number) => void>(
      (value) => typeof value === 'function',
      'Expected a function',
    ),
  })
  .partial();

const fileOptions = denoiseOptions.extend({
  output: path.optional(),
  overwrite: z.boolean().optional(),
});

/** A script in plain JavaScript has no compiler to catch its slips. */
export function check<Value>(schema: z.ZodType<Value>, value: unknown, name: string): Value {
  const { data, error } = schema.safeParse(value);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw new KindredError(`${[name, ...path].join('.')}: ${message}.`);
}

export function checkPath(input: string): string {
  return check(path, input, 'input');
}

export function checkOptions(options: DenoiseOptions): DenoiseOptions {
  return check(denoiseOptions, options, 'options');
}

export function checkFileOptions(options: FileOptions): FileOptions {
  return check(fileOptions, options, 'options');
}

export async function recipeOf(
  choices: Omit<DenoiseOptions, 'threads' | 'signal' | 'onProgress'>,
): Promise<Recipe> {
  const { recipe, preset, methodOptions, ...changes } = choices;
  if (preset && changes.method) {
    throw new KindredError('options: a method takes the place of a preset. Give only one.');
  }
  const method = preset ?? changes.method;
  return chooseRecipe({ ...changes, method, options: methodOptions }, recipe);
}
