import { z } from 'zod';
import { KindredError } from '../core/errors.ts';
import { valueSchema } from '../core/settings/schema.ts';
import type { SettingValues } from '../core/settings/spec.ts';
import { chooseRecipe, type Parameter, parametersOf, type Recipe } from '../engine/index.ts';

const path = z.string().min(1);

/** What every call takes, beside its job's settings. */
export const RUN_OPTIONS = {
  recipe: path,
  threads: z.int().positive(),
  signal: z.instanceof(AbortSignal),
  onProgress: z.custom<(fraction: number) => void>(
    (value) => typeof value === 'function',
    'Expected a function',
  ),
};

export const FILE_OPTIONS = { ...RUN_OPTIONS, output: path, overwrite: z.boolean() };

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

function optionName({ name, spec }: Parameter): string {
  return spec.apiName ?? name;
}

/** Checks the options of a call: `others`, and the settings of the command's jobs. */
export async function readOptions<Shape extends typeof RUN_OPTIONS>(
  command: string,
  others: Shape,
  options: unknown,
): Promise<{ recipe: Recipe; run: Partial<z.infer<z.ZodObject<Shape>>> }> {
  const parameters = parametersOf(command);
  const settings = parameters.map((each) => [optionName(each), valueSchema(each.spec)] as const);
  const schema = z.strictObject({ ...Object.fromEntries(settings), ...(others as z.ZodRawShape) });
  const given = check(schema.partial(), options, 'options');
  const values = parameters.map((each) => [each.name, given[optionName(each)]] as const);
  const recipe = await chooseRecipe(command, {
    values: Object.fromEntries(values) as SettingValues,
    recipe: given.recipe as string | undefined,
    spell: (parameter) => `options.${optionName(parameter)}`,
  });
  return { recipe, run: given as Partial<z.infer<z.ZodObject<Shape>>> };
}
