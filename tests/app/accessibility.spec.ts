import { readdir } from 'node:fs/promises';
import { AxeBuilder } from '@axe-core/playwright';
import type { Locator, Page } from '@playwright/test';
import { expect, test } from './support/app.ts';
import { writePhoto, writeStack } from './support/pictures.ts';

async function expectNothingSerious(page: Page) {
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
}

for (const colorScheme of ['light', 'dark'] as const) {
  test(`axe finds nothing serious in the ${colorScheme} theme`, async ({ app, page }) => {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    await writeStack(app.path('cells.tif'));
    await writePhoto(app.path('photo.tif'), { width: 96, height: 64 });
    await app.start();
    await expectNothingSerious(page);

    await app.button('Open…').click();
    await page.getByRole('option', { name: 'cells.tif' }).click();
    await page.keyboard.press('ControlOrMeta+a');
    await expectNothingSerious(page);
    await app.button('Open').click();
    await app.button('Advanced').click();
    await app.press('l', '+');
    await expectNothingSerious(page);

    await app.press(']');
    await app.button('Region').click();
    await app.toggle('Paint');
    await app.button('File').click();
    await app.saveAs('out.tif');
    await app.press('c');
    await expectNothingSerious(page);
    await app.press('s');
    await app.toggle('Repair');
    await expectNothingSerious(page);
    await app.button('Menu').click();
    await expectNothingSerious(page);
  });
}

test('everything is reached and worked from the keyboard', async ({ app, page }) => {
  const { keyboard } = page;
  const tabTo = async (target: Locator) => {
    const hasFocus = () => target.evaluate((element) => element === document.activeElement);
    for (let presses = 0; presses < 80 && !(await hasFocus()); presses++)
      await keyboard.press('Tab');
    await expect(target).toBeFocused();
  };
  await writeStack(app.path('cells.tif'));
  await writePhoto(app.path('photo.tif'));
  await app.start();
  await keyboard.press('ControlOrMeta+o');
  await expect(page.getByRole('option')).toHaveCount(2);
  for (const key of ['Home', 'Shift+ArrowDown', 'Enter']) await keyboard.press(key);
  await expect(page.getByRole('row')).toHaveCount(2);
  await app.settle();
  await tabTo(app.button('Advanced'));
  await app.press('Enter', 'l');

  // One round of the Tab key visits every control, but for those that arrow keys move among.
  const visit = () => page.evaluate(() => document.activeElement?.setAttribute('data-visited', ''));
  for (let presses = 0; presses < 60; presses++) await keyboard.press('Tab').then(visit);
  const controls = page.locator(
    ':is(button, input, canvas[role]):visible:not(:disabled, [aria-disabled], [data-visited], [role=row] *, ' +
      '[type=radio]:not(:checked), [aria-hidden] *)',
  );
  expect(await controls.evaluateAll((missed) => missed.map((it) => it.outerHTML))).toEqual([]);

  await tabTo(app.canvas);
  await app.press('Shift+ArrowRight', 'Shift+ArrowDown');
  expect(await app.readout()).toMatchObject({ x: 49, y: 41 });
  await tabTo(page.getByRole('switch', { name: 'Remove hot pixels' }));
  await app.press('Space');
  await expect(page.getByRole('switch', { name: 'Remove hot pixels' })).toBeChecked();
  await tabTo(page.getByRole('row', { name: 'cells.tif' }));
  await app.press('ArrowDown');
  await expect(page).toHaveTitle(/^photo\.tif/);

  await keyboard.press('?');
  await expect(page.getByRole('dialog')).toContainText('Show the Original');
  await app.press('Escape');
  await keyboard.press('ControlOrMeta+s');
  await expect(app.button('Save')).toBeEnabled();
  await keyboard.press('Enter');
  await app.expectNotice('Saved photo-denoised.tif');
  expect(await readdir(app.folder)).toContain('photo-denoised.tif');
});
