import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from './support/app.ts';
import { writeDrawing } from './support/pictures.ts';

test('remembers settings, theme and recent files, and survives damage', async ({ app, page }) => {
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  await app.startWithPhoto();
  expect(await background()).toBe('rgb(30, 30, 30)');
  await app.menu('Appearance', 'Light');
  await app.slide('Strength', 'ArrowRight');

  await app.start();
  expect(await background()).toBe('rgb(248, 248, 248)');
  await page.getByRole('region', { name: 'Recent' }).getByText('photo.tif').click();
  await expect(app.slider('Strength')).toHaveValue('1.05');

  await app.stop();
  const files = await readdir(app.home, { recursive: true });
  const settings = join(
    app.home,
    files.find((file) => file.endsWith('settings.json'))!,
  );
  await writeFile(settings, '{"version": 1, "the');
  await app.start('photo.tif');
  await app.expectNotice('could not be read');
  await expect(app.slider('Strength')).toHaveValue('1');
  expect(await readFile(`${settings}.damaged`, 'utf8')).toBe('{"version": 1, "the');
});

test('keeps the queue over a reload, and gives way to a second tab', async ({ app, page }) => {
  await app.startWithPhoto();
  await app.slide('Keep grain', 'ArrowRight');
  await page.reload();
  await expect(app.slider('Keep grain')).toHaveValue('0.05');
  await app.settle();

  await (await page.context().newPage()).goto(page.url());
  await expect(page.getByRole('alertdialog')).toContainText('open in another tab');
});

test('shows markup in a name and a description as text', async ({ app, page }) => {
  test.skip(process.platform === 'win32', 'Windows allows no such name.');
  const name = `<img src=x onerror="alert('1')">&amp;.tif`;
  const description = '<b>Bold</b> & "quoted" <script>alert(1)</script>';
  await writeDrawing(app.path(name), { width: 8, height: 8, pixel: (x) => [x] }, { description });
  await writeFile(app.path(`<b>${name}`), 'no picture');
  await app.start(name, `<b>${name}`);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(name);
  await expect(page).toHaveTitle(`${name} – Kindred`);
  await app.button('File').click();
  await expect(page.getByText(description)).toBeVisible();
  await app.saveAs(`<i>${name}`);
  await page.keyboard.press(']');
  await expect(page.getByRole('alert')).toContainText(`<b>${name} cannot be opened`);
  await page.keyboard.press('ControlOrMeta+o');
  await expect(page.getByRole('option')).toHaveCount(3);
  await expect(page.locator('img, b, i')).toHaveCount(0);
});

test('shows the pictures in a folder that is being chosen', async ({ app, page }) => {
  await writeDrawing(app.path('a.tif'), { width: 8, height: 8, pixel: (x) => [x] });
  await app.start();
  await app.button('Open Folder…').click();
  await expect(page.getByRole('option', { name: 'a.tif' })).toBeDisabled();
  await app.button('Choose').click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('a.tif');
});
