import { writeFile } from 'node:fs/promises';
import type { Locator } from '@playwright/test';
import { createPicture, writePicture } from '../../src/formats/index.ts';
import { expect, test } from './support/app.ts';
import { rmsDifference, writePhoto } from './support/pictures.ts';

const TINY = { width: 32, height: 32 };

async function edges(locator: Locator) {
  const { x, width } = (await locator.boundingBox())!;
  return { left: x, right: x + width };
}

test('numbers, undo and keys do what the user meant', async ({ app, page }) => {
  await writeFile(app.path('odd.json'), '{"version": 1, "settings": {"strength": 0.83}}');
  await app.startWithPhoto(TINY);
  await app.menu('Load Recipe…');
  await app.pick('odd.json');
  const strength = page.getByRole('group', { name: 'Strength' });
  await expect(strength).toContainText('83%');
  await expect(app.slider('Strength')).toHaveAttribute('aria-valuetext', '83%');

  await strength.dblclick({ position: { x: 40, y: 28 } });
  await expect(strength).toContainText('100%');
  await app.press('Control+z');
  await expect(strength).toContainText('83%');
  await app.press('Control+y');
  await expect(strength).toContainText('100%');
  await app.press('Control+z');
  await app.button('Redo').press('Enter');
  await expect(app.button('Redo')).toBeDisabled();
  await expect(app.button('Redo')).toBeFocused();

  // The image has never been clicked.
  await app.press('Shift+ArrowRight');
  expect(await app.readout()).toMatchObject({ x: 17, y: 16 });
  await page.locator('body').dispatchEvent('keydown', { key: 'в', code: 'KeyD' });
  await expect(app.canvas).toHaveCount(2);

  await app.button('Advanced').click();
  const sigma = page.getByRole('textbox', { name: 'Known noise, σ' });
  const sentence = page.getByRole('status', { name: 'Measured noise' });
  for (const [typed, value] of [
    ['2,5', '2.5'],
    ['1e-3', '0.001'],
  ]) {
    await sigma.fill(typed);
    await sigma.press('Enter');
    await expect(sigma).toHaveValue(value);
    await expect(sentence).toContainText(`σ ${value}.`);
  }
  await sigma.fill('two');
  await sigma.press('Enter');
  await expect(sigma).toHaveAccessibleDescription(/Type a number/);
  await expect(sentence).toContainText('σ 0.001.');
});

test('a small window shows whole values, and each image keeps its view', async ({ app, page }) => {
  const axes = [
    { name: 'c', size: 4 },
    { name: 't', size: 6 },
  ] as const;
  const ramp = Uint16Array.from({ length: 32 * 32 }, (_, at) => 50_000 + at);
  const channels = ['DAPI', 'Alexa Fluor 488', 'Alexa Fluor 568', 'Alexa Fluor 647'];
  const stack = createPicture({ ...TINY, axes }, () => ramp, {
    dialect: 'imagej',
    frameInterval: 30,
    pixelSize: { x: 0.5, y: 0.5, unit: 'micron' },
    channels: channels.map((name) => ({ name })),
  });
  await writePicture(stack, app.path('cells.tif'));
  await writePhoto(app.path('photo.tif'), TINY);
  await page.setViewportSize({ width: 860, height: 560 });
  await app.start('cells.tif', 'photo.tif');
  await app.settle();

  // The divider is in the middle.
  const { x, y, width, height } = (await app.canvas.boundingBox())!;
  await page.mouse.move(x + width / 2, y + height / 2 + 40);
  const first = await app.readout();
  expect(first.values).toHaveLength(8);
  for (const value of await page.locator('.readout b').all()) {
    await expect(value).toBeInViewport({ ratio: 1 });
    expect((await edges(value)).right).toBeLessThan(x + width);
  }
  await page.mouse.wheel(0, -600);
  await expect(app.button(/^Zoom 3200%/)).toBeVisible();
  const zoomed = await app.readout();
  await app.press('ArrowDown', 'ArrowDown');
  const panned = await app.readout();
  expect(panned.y).toBeGreaterThan(zoomed.y);
  expect(panned.values[0]).toBe(50_000 + 32 * panned.y + panned.x);

  await page.locator('.segment', { hasText: 'Side by side' }).hover();
  await expect(page.getByRole('tooltip')).toHaveText('Side by sideD');

  await page.setViewportSize({ width: 1400, height: 800 });
  await app.slide('Time', 'End');
  await app.select('Colours', 'Fire');
  await page.getByRole('textbox', { name: 'White' }).fill('60000');
  await app.press('Tab', 'l');
  const profile = page.getByRole('region', { name: 'Line profile' });
  await expect(profile.getByRole('listitem')).toHaveText([...channels, 'Before', 'After']);
  await expect(profile.getByRole('img')).toContainText('0 µm');

  await app.press(']');
  await expect(profile).toBeHidden();
  await app.press('[');
  await expect(page.getByRole('region', { name: 'Stack' })).toContainText('6 / 6 · 2 min 30 s');
  await expect(app.button(/Colours$/)).toHaveText('Fire');
  await expect(page.getByRole('textbox', { name: 'White' })).toHaveValue('60000');
  await expect(profile).toBeVisible();
});

test('each pane of a comparison keeps its own options', async ({ app, page }) => {
  await app.startWithPhoto(TINY);
  await app.press('c');
  await app.button('Advanced').click();
  await app.select('Pane 2', 'NL-Ridge');
  await app.button('Use NL-Ridge').click();
  await app.settle();
  const untuned = await app.shown(TINY, 1);
  const option = app.settings.locator('.method-option').getByRole('slider').first();
  await option.press('Home');
  const value = await option.inputValue();
  await app.settle();
  const tuned = await app.shown(TINY, 1);
  expect(rmsDifference(tuned, untuned)).toBeGreaterThan(0);

  await app.button('Use Best').click();
  await app.select('Pane 3', 'NL-Ridge');
  await app.settle();
  expect(await app.shown(TINY, 1)).toEqual(tuned);
  expect(await app.shown(TINY, 2)).toEqual(untuned);
  await app.button('Use NL-Ridge').first().click();
  await expect(option).toHaveValue(value);

  await page.setViewportSize({ width: 860, height: 560 });
  const caption = app.captions.nth(1);
  await caption.locator('.clipped').evaluate((name) => (name.textContent = 'Long name '.repeat(9)));
  const name = await edges(caption.getByRole('button'));
  expect(name.right).toBeLessThan((await edges(caption.getByText('In use'))).left);
});
