import { readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { KindredError } from '../../core/errors.ts';
import { findMethod, resolveOptions } from '../../core/methods/registry.ts';
import { refuseUnusedSources, type Sources } from '../../core/methods/learned/sources.ts';
import { isNoiseModel } from '../../core/noise/model.ts';
import { DEFAULT_SETTINGS, type Recipe, type Settings } from '../../core/denoise/settings.ts';
import { writeFileAtomically, type WriteOptions } from '../../formats/index.ts';
import { blame, messageOf } from '../failures.ts';
import { decodeText } from '../text.ts';

const VERSION = 1;
/** For these, null means the same as leaving them out. */
const OPTIONAL = ['sigma', 'model', 'examples'];

function formatRecipe({ settings, noise }: Recipe): string {
  return `${JSON.stringify({ version: VERSION, settings, noise }, undefined, 2)}\n`;
}

export function saveRecipe(path: string, recipe: Recipe, options?: WriteOptions): Promise<void> {
  return writeFileAtomically(path, formatRecipe(recipe), options);
}

/** The paths in a recipe count from its own folder, so that they can be moved together. */
export async function loadRecipe(path: string): Promise<Recipe> {
  const content = await readFile(path).catch(blame(path, 'the recipe cannot be read'));
  const { settings, ...rest } = await parseRecipe(content, path);
  return { settings: { ...settings, ...resolveSources(settings, dirname(path)) }, ...rest };
}

/** Whole paths for the sources that are given. */
export function resolveSources({ model, examples }: Sources, folder = '.'): Sources {
  return {
    ...(model !== undefined && { model: resolve(folder, model) }),
    ...(examples !== undefined && { examples: resolve(folder, examples) }),
  };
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

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

async function checkRecipe(json: unknown): Promise<Recipe> {
  const { version, settings, noise, ...rest } = isRecord(json) ? json : ({} as never);
  if (typeof version === 'number' && version > VERSION) {
    throw new KindredError(`this recipe has version ${version}, which needs a newer Kindred.`);
  }
  if (!isRecord(settings)) throw new KindredError('this is not a recipe: it has no "settings".');
  if (version !== VERSION) {
    throw new KindredError(`the recipe needs "version": ${VERSION}, a number without quotes.`);
  }
  refuseStrangers(rest, ['version', 'settings', 'noise']);
  if (noise === undefined || noise === null) return { settings: await checkSettings(settings) };
  if (!Array.isArray(noise) || noise.length === 0 || !noise.every(isNoiseModel)) {
    throw new KindredError('its noise is damaged. Measure it again, or take it out.');
  }
  return { settings: await checkSettings(settings), noise };
}

async function checkSettings(given: Record<string, unknown>): Promise<Settings> {
  const { settingsSchema } = await import('../../core/denoise/settings-schema.ts');
  refuseStrangers(given, Object.keys(settingsSchema.shape));
  const stated = Object.entries(given).filter(
    ([key, value]) => !OPTIONAL.includes(key) || value !== null,
  );
  const { data, error } = settingsSchema.safeParse(
    { ...DEFAULT_SETTINGS, ...Object.fromEntries(stated) },
    { reportInput: true },
  );
  if (error) {
    const [{ path, input, message }] = error.issues;
    throw new KindredError(`${path.join('.')} cannot be ${JSON.stringify(input)}. ${message}.`);
  }
  resolveOptions(findMethod(data.method), data.options);
  refuseUnusedSources(findMethod(data.method), data);
  return data;
}

/** A misspelt name must not leave its setting at the default in silence. */
function refuseStrangers(given: object, known: readonly string[]): void {
  const stranger = Object.keys(given).find((key) => !known.includes(key));
  if (stranger === undefined) return;
  throw new KindredError(`a recipe has no "${stranger}". Choose from: ${known.join(', ')}.`);
}
