import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { DEFAULT_SETTINGS } from '../../src/core/denoise/settings.ts';
import { loadRecipe, parseRecipe, saveRecipe } from '../../src/engine/recipes/recipe.ts';
import { openIn, recipeWith, scratch, startEngine, writeNoisy } from './support.ts';

const typed = '{\r\n "version": 1,\r\n "settings": { "strength": 0.5, "sigma": null }\r\n}\r\n';
const withSettings = (settings) => JSON.stringify({ version: 1, settings });

describe('a recipe', () => {
  it('comes back as it was saved, with its noise, and is not replaced unasked', async () => {
    const picture = await writeNoisy(join(scratch(), 'a.tif'), { width: 128, height: 128 });
    const noise = await (await openIn(startEngine(), picture)).measureNoise();
    const recipe = { ...recipeWith({ stripes: 'rows', hotPixels: true }), noise };
    const path = join(scratch(), 'recipe.json');
    await saveRecipe(path, recipe);
    await expect(saveRecipe(path, recipeWith())).rejects.toThrow(/recipe\.json: .*exists/);
    expect(await loadRecipe(path)).toEqual(recipe);
  });

  it.each([
    ['text', typed],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${typed}`)],
    ['UTF-16', Buffer.from(`\uFEFF${typed}`, 'utf16le')],
  ])('typed as %s keeps the defaults that it leaves out', async (_, content) => {
    const settings = { ...DEFAULT_SETTINGS, strength: 0.5 };
    expect(await parseRecipe(content, 'r.json')).toEqual({ settings });
  });

  it.each([
    ['', /not a recipe/],
    ['{"strength": 1}', /not a recipe/],
    ['{\n"version": 1,\n"settings": {},\n}', /not valid JSON on line 4/],
    [`// Tonight\n${withSettings({})}`, /not valid JSON at '\/'/],
    ['{"version": "1", "settings": {}}', /"version": 1, a number/],
    [withSettings({ chroma: null }), /chroma cannot be null/],
    ['{"version": 2}', /needs a newer Kindred/],
    ['{"version": 1, "settings": {}, "grain": 1}', /no "grain"/],
    ['{"version": 1, "settings": {}, "noise": [{"version": 1}]}', /noise is damaged/],
    [withSettings({ strenght: 1 }), /no "strenght".*strength/],
    [withSettings({ strength: 3 }), /strength cannot be 3/],
    [withSettings({ grain: '0,5' }), /grain cannot be "0,5"/],
    [withSettings({ method: 'magic' }), /no method "magic"/],
    [withSettings({ options: { magic: 1 } }), /no option "magic"/],
  ])('%j is refused with its name and the cause', async (text, cause) => {
    const error = await parseRecipe(text, 'r.json').catch((error) => error);
    expect(error.message).toMatch(/^r\.json: [^\n]+$/);
    expect(error.message).toMatch(cause);
  });
});
