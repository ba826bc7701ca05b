// The fixtures were saved by Kindred's first release. They are never to be changed.
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { loadRecipe } from '../src/engine/index.ts';
import { Preferences } from '../src/workbench/host/preferences.ts';
import { cleaned, distance, openIn, paint, readPlanes } from './engine/support.ts';
import { scratch, startEngine, writePlanes } from './engine/support.ts';

const fixture = (name) => fileURLToPath(new URL(`fixtures/first-release/${name}`, import.meta.url));
const stored = (name) => JSON.parse(readFileSync(fixture(name), 'utf8'));
const size = { width: 48, height: 40 };

it('opens a recipe with every setting', async () => {
  const { settings } = await loadRecipe(fixture('every-setting.json'));
  const paths = { model: fixture('prior.safetensors'), examples: fixture('clean') };
  expect(settings).toMatchObject({ ...stored('every-setting.json').settings, ...paths });
});

it.each([
  ['photon-noise.json', { type: Uint16Array, level: () => 900, sigma: 80 }],
  ['camera-noise.json', { samples: 3, level: () => 100, sigma: 6 }],
])('opens %s with its noise, and cleans by it', async (name, picture) => {
  const recipe = await loadRecipe(fixture(name));
  expect(recipe.settings).toMatchObject(stored(name).settings);
  expect(recipe.noise).toEqual(stored(name).noise);

  const path = await writePlanes(join(scratch(), 'a.tif'), size, [paint({ ...size, ...picture })]);
  const rendering = await (await openIn(startEngine({ threads: 1 }), path)).render(recipe);
  const { planes, noise } = await rendering.collect();
  expect(noise).toEqual(recipe.noise);
  expect(distance(planes[0], paint({ ...size, ...picture, sigma: 0 }))).toBeLessThan(
    0.6 * picture.sigma,
  );
});

it("opens the app's settings", async () => {
  const path = join(scratch(), 'settings.json');
  copyFileSync(fixture('app-settings.json'), path);
  const preferences = new Preferences(path);
  await preferences.load();
  const { theme, settings, recent } = stored('app-settings.json');
  expect(preferences.damage).toBeUndefined();
  expect(preferences.values).toMatchObject({ theme, settings, recent });
});

it('runs a model, whose 16-bit and 32-bit tensors make a 3×3 mean', async () => {
  const path = await writePlanes(join(scratch(), 'a.tif'), size, [paint(size)]);
  const settings = { method: 'equivariant', model: fixture('equivariant.safetensors') };
  const [[noisy], [result]] = [
    await readPlanes(path),
    await cleaned(startEngine({ threads: 1 }), path, settings),
  ];
  for (const at of [500, 777, 1234]) {
    const around = [-1, 0, 1].flatMap((dy) =>
      [-1, 0, 1].map((dx) => noisy[at + dy * size.width + dx]),
    );
    expect(result[at]).toBe(Math.round(around.reduce((sum, value) => sum + value) / 9));
  }
});
