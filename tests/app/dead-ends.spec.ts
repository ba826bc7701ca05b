import { copyFile, mkdir, readdir, writeFile } from 'node:fs/promises';
import { expect, test } from './support/app.ts';
import { writePhoto } from './support/pictures.ts';

const TINY = { width: 16, height: 16 };

test('the picker selects the name, makes folders, and completes a name', async ({ app, page }) => {
  await writePhoto(app.path('scan.tif'), TINY);
  await copyFile(app.path('scan.tif'), app.path('scan.lsm'));
  await app.start('scan.lsm');
  await app.settle();
  await expect(app.button('Save Back…')).toBeHidden();
  await page.keyboard.press('ControlOrMeta+Shift+s');
  await app.expectNotice('does not replace files of this format');
  await expect(page.getByRole('alertdialog')).toBeHidden();

  await app.button('Save As…').click();
  const name = page.getByRole('textbox', { name: 'Name', exact: true });
  await expect(name).toBeFocused();
  await page.keyboard.type('mine');
  await expect(name).toHaveValue(/^mine(\.ome)?\.tif$/);
  await app.button('New folder').click();
  const folderName = page.getByRole('textbox', { name: 'Folder name' });
  await folderName.fill('scan.tif');
  await folderName.press('Enter');
  await expect(folderName).toHaveAccessibleDescription(/that name is taken/);
  await folderName.fill('results');
  await folderName.press('Enter');
  await expect(page.getByText(app.path('results'))).toBeVisible();
  await app.name('mine.tif');
  await app.expectNotice('Saved mine.tif');
  expect(await readdir(app.path('results'))).toContain('mine.tif');

  await app.menu('Save Recipe…');
  await app.name('iso3200_v1.2');
  await app.expectNotice('Saved the recipe');
  await app.menu('Save Recipe…');
  await app.name('iso3200_v1.2');
  await expect(page.getByRole('alertdialog')).toContainText('“iso3200_v1.2.json”');
});

test('leads to a failed row, tells namesakes apart, and asks before clearing', async ({
  app,
  page,
}) => {
  await writePhoto(app.path('a.tif'), TINY);
  for (const day of ['day1', 'day2']) {
    await mkdir(app.path(day));
    for (let number = 1; number <= 9; number++) {
      await copyFile(app.path('a.tif'), app.path(day, `${number}.tif`));
    }
  }
  await writeFile(app.path('day2', '9.tif'), '');
  await page.setViewportSize({ width: 1200, height: 560 });
  await app.start();
  await app.button('Open Folder…').click();
  await app.button('Choose').click();
  await expect(page.getByRole('row', { name: 'day1/1.tif' })).toContainText('in day1');
  await app.button('Save All').click();
  await app.expectNotice('Saved 18 of 19, 1 failed');
  const failed = page.getByRole('row', { name: 'day2/9.tif' });
  await expect(failed).not.toBeInViewport();
  await app.button('Show').click();
  await expect(failed).toBeInViewport();
  await expect(failed).toContainText('empty');
  await page.keyboard.press('[');
  await app.button('1 failed').click();
  await expect(page).toHaveTitle(/^9\.tif/);

  await app.button('Clear the queue').click();
  await expect(page.getByRole('alertdialog')).toContainText('Not yet saved: 1 of 19');
  await app.button('Cancel').click();
  await app.button('Clear the queue').click();
  await app.button('Clear').click();
  await expect(app.button('Try the sample')).toBeVisible();
});
