import { createReadStream } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { KindredError } from '../../core/errors.ts';
import type { NoiseModel } from '../../core/noise/model.ts';
import { defaultOf, pathsIn, type SettingValues } from '../../core/settings/spec.ts';
import { isPictureName, writeFileAtomically, type WriteOptions } from '../../formats/index.ts';
import { messageOf } from '../files/failures.ts';
import { decodeText, readAtMost } from '../files/text.ts';
import type { Job, Recipe } from '../jobs/job.ts';
import { findJob } from '../jobs/registry.ts';

const VERSION = 1;
/** Enough for the noise of a thousand channels. */
const LARGEST_MEGABYTES = 16;
const DEEPEST = 16;
const LONGEST_QUOTATION = 60;

/** A recipe to denoise names no job. */
function formatRecipe({ job, settings, noise }: Recipe): string {
  const named = findJob(job) === findJob() ? undefined : job;
  return `${JSON.stringify({ version: VERSION, job: named, settings, noise }, undefined, 2)}\n`;
}

/** Files in the recipe's own folder, or below it, are named from there. */
export async function saveRecipe(
  path: string,
  recipe: Recipe,
  options?: WriteOptions,
): Promise<void> {
  if (isPictureName(path)) {
    throw new KindredError(
      `${path}: this is the name of an image. Give the recipe a name that ends in .json.`,
    );
  }
  const within = pathsIn(findJob(recipe.job).settings, recipe.settings).flatMap(([name, file]) => {
    const steps = relative(dirname(path), file).split(sep);
    return steps[0] === '..' || isAbsolute(steps.join(sep))
      ? []
      : [[name, steps.join('/') || '.'] as const];
  });
  const settings = { ...recipe.settings, ...Object.fromEntries(within) };
  return writeFileAtomically(path, formatRecipe({ ...recipe, settings }), options);
}

/** The paths in a recipe count from its own folder, so that they can be moved together. */
export async function loadRecipe(path: string): Promise<Recipe> {
  const content = await readAtMost(createReadStream(path), {
    name: path,
    kind: 'recipe',
    megabytes: LARGEST_MEGABYTES,
  });
  const recipe = await parseRecipe(content, path);
  return {
    ...recipe,
    settings: withWholePaths(findJob(recipe.job), recipe.settings, dirname(path)),
  };
}

export function withWholePaths(job: Job, settings: SettingValues, folder = '.'): SettingValues {
  const whole = pathsIn(job.settings, settings).map(
    ([name, path]) => [name, resolve(folder, path)] as const,
  );
  return { ...settings, ...Object.fromEntries(whole) };
}

/** Settings that are left out keep their defaults. `name` is for messages. */
export async function parseRecipe(content: Uint8Array | string, name: string): Promise<Recipe> {
  try {
    const text = typeof content === 'string' ? content : decodeText(content);
    return await checkRecipe(parseJson(text.replace(/^\uFEFF/, '')));
  } catch (cause) {
    if (!(cause instanceof KindredError)) throw cause;
    throw new KindredError(`${name}: ${cause.message}`, { cause });
  }
}

function parseJson(text: string): unknown {
  if (!text.includes('settings') && !text.includes('version')) return undefined;
  refuseNesting(text);
  try {
    return JSON.parse(text);
  } catch (error) {
    // V8 tells either the position or the character.
    const [, position, mark] = /position (\d+)|token ('.')/.exec(messageOf(error)) ?? [];
    const line = text.slice(0, Number(position)).split('\n').length;
    const where = position ? ` on line ${line}` : mark ? ` at ${mark}` : '';
    const advice = 'Look for a stray comma, a comment or curly quotes.';
    throw new KindredError(`the recipe is not valid JSON${where}. ${advice}`);
  }
}

function refuseNesting(text: string): void {
  let [level, isInString] = [0, false];
  for (let at = 0; at < text.length; at++) {
    const mark = text[at];
    if (mark === '"') isInString = !isInString;
    else if (isInString) at += Number(mark === '\\');
    else if (mark === ']' || mark === '}') level--;
    else if ((mark === '[' || mark === '{') && ++level > DEEPEST) {
      throw new KindredError(`this is not a recipe: it is nested more than ${DEEPEST} deep.`);
    }
  }
}

function quoted(value: unknown): string {
  const text = JSON.stringify(value);
  return text.length > LONGEST_QUOTATION ? `${text.slice(0, LONGEST_QUOTATION)}…` : text;
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

async function checkRecipe(json: unknown): Promise<Recipe> {
  const { version, job, settings, noise, ...rest } = isRecord(json) ? json : ({} as never);
  if (typeof version === 'number' && version > VERSION) {
    throw new KindredError(`this recipe has version ${version}, which needs a newer Kindred.`);
  }
  if (!isRecord(settings)) throw new KindredError('this is not a recipe: it has no "settings".');
  if (version !== VERSION) {
    throw new KindredError(`the recipe needs "version": ${VERSION}, a number without quotes.`);
  }
  refuseStrangers(rest, ['version', 'job', 'settings', 'noise']);
  if (job !== undefined && typeof job !== 'string') {
    throw new KindredError('its "job" must be a name, in quotes.');
  }
  const models = noise === undefined || noise === null ? undefined : await checkNoise(noise);
  return {
    ...(job !== undefined && { job }),
    settings: await checkSettings(findJob(job), settings),
    ...(models && { noise: models }),
  };
}

async function checkNoise(noise: unknown): Promise<NoiseModel[]> {
  const { noiseModelSchema } = await import('../../core/noise/schema.ts');
  const { data, error } = noiseModelSchema.array().min(1).safeParse(noise);
  if (data) return data;
  const [{ path, message }] = error.issues;
  const fault = `${['noise', ...path].join('.')}: ${message}`;
  throw new KindredError(`its noise is damaged (${fault}). Measure it again, or take it out.`);
}

async function checkSettings(job: Job, given: Record<string, unknown>): Promise<SettingValues> {
  const { settingsSchema } = await import('../../core/settings/schema.ts');
  refuseStrangers(given, Object.keys(job.settings));
  // For a setting without a default, null means the same as leaving it out.
  const stated = Object.entries(given).filter(
    ([name, value]) => value !== null || defaultOf(job.settings[name]) !== undefined,
  );
  const { data, error } = settingsSchema(job.settings).safeParse(Object.fromEntries(stated), {
    reportInput: true,
  });
  if (!error) return job.check?.(data) ?? data;
  const [{ path, input, message }] = error.issues;
  if (input === undefined)
    throw new KindredError(`a recipe to ${job.id} needs "${path.join('.')}".`);
  throw new KindredError(`${path.join('.')} cannot be ${quoted(input)}. ${message}.`);
}

/** A misspelt name must not leave its setting at the default in silence. */
function refuseStrangers(given: object, known: readonly string[]): void {
  const stranger = Object.keys(given).find((key) => !known.includes(key));
  if (stranger === undefined) return;
  throw new KindredError(`a recipe has no ${quoted(stranger)}. Choose from: ${known.join(', ')}.`);
}
