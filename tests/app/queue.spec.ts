import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test, type App } from './support/app.ts';
import { readSamples, rmsDifference, writePhoto, writeStack } from './support/pictures.ts';

function row(app: App, name: string) {
  return app.page.getByRole('row', { name });
}

async function isUnchanged(a: string, b: string) {
  return rmsDifference(await readSamples(a), await readSamples(b)) === 0;
}

test('saves a folder, each file its own way, and goes on past a failure', async ({ app, page }) => {
  await mkdir(app.path('night', 'deep'), { recursive: true });
  await mkdir(app.path('results'));
  await writePhoto(app.path('night', 'a.tif'));
  await writeFile(app.path('night', 'b.tif'), '');
  await writePhoto(app.path('night', 'c.tif'));
  await writeStack(app.path('night', 'deep', 'd.tif'));
  await app.start();
  await app.button('Open Folder…').click();
  await app.pick('night');
  await app.button('Choose').click();
  await expect(page.getByRole('row')).toHaveCount(4);
  await expect(row(app, 'c.tif').locator('canvas')).toBeVisible();

  await app.slide('Strength', 'Home');
  await expect(row(app, 'c.tif')).toContainText('100%');
  await app.button('Apply to All').click();
  await expect(row(app, 'c.tif')).toContainText('· 0%');
  await row(app, 'c.tif').click();
  await app.button('Undo').click();

  await app.button(/^Output folder/).click();
  await app.pick('results');
  await app.button('Choose').click();
  await app.button('Save All').click();
  await app.expectNotice('Saved 3 of 4, 1 failed');
  await expect(row(app, 'b.tif')).toContainText('empty');
  await expect(row(app, 'd.tif')).toContainText('Saved');
  const results = await readdir(app.path('results'), { recursive: true });
  expect(results.sort()).toEqual(['a.tif', 'c.tif', 'deep', join('deep', 'd.tif')]);
  expect(await isUnchanged(app.path('night', 'a.tif'), app.path('results', 'a.tif'))).toBe(true);
  expect(await isUnchanged(app.path('night', 'c.tif'), app.path('results', 'c.tif'))).toBe(false);

  await row(app, 'b.tif').hover();
  await app.button(/^Close b\.tif/).click();
  await app.slide('Strength', 'Home');
  await app.button('Save All').click();
  await expect(row(app, 'c.tif')).toContainText('exists');
  await app.toggle('Replace earlier results');
  await app.button('Save All').click();
  await app.expectNotice('Saved 1 of 1');
  expect(await isUnchanged(app.path('night', 'c.tif'), app.path('results', 'c.tif'))).toBe(true);
});

test('shows progress and time left, pauses, resumes and cancels', async ({ app, page }) => {
  // The first is soon saved. The second is far more than this test will wait for.
  await writePhoto(app.path('a.tif'), { width: 16, height: 16 });
  await writePhoto(app.path('b.tif'), { width: 16384, height: 64 });
  await app.start('a.tif', 'b.tif');
  await app.button('Advanced').click();
  await app.select('Method', 'KWFM');
  await app.button('Apply to All').click();
  await app.button('Save All').click();
  const status = page.getByRole('contentinfo');
  await expect(status).toContainText(/Saving · \d+% · .+ left/);
  await expect(row(app, 'a.tif')).toContainText('Saved');

  await app.button('Pause').click();
  await expect(status).toContainText('Paused');
  const progress = page.getByRole('progressbar', { name: 'b.tif' });
  const percent = async () => Number(await progress.getAttribute('aria-valuenow'));
  const whenPaused = await percent();
  await app.button('Resume').click();
  await expect(status).toContainText('Saving');
  await expect.poll(percent).toBeGreaterThan(whenPaused);

  await app.button('Clear the queue').click();
  await expect(page.getByRole('alertdialog')).toContainText('Saving will be cancelled');
  await app.button('Cancel').click();
  await app.button('Cancel saving').click();
  await app.expectNotice('Saved 1 of 2, 1 cancelled');
  expect((await readdir(app.folder)).sort()).toEqual(['a-denoised.tif', 'a.tif', 'b.tif']);
});

test('takes dropped files and folders', async ({ app, page }) => {
  const elsewhere = join(app.home, 'cañón 細胞 #1 50%');
  await mkdir(elsewhere, { recursive: true });
  await writePhoto(join(elsewhere, 'inside.tif'));
  await writePhoto(join(app.home, 'loose.tif'));
  await app.start();
  const browser = await page.context().newCDPSession(page);
  const files = [elsewhere, join(app.home, 'loose.tif')];
  const drag = { x: 600, y: 400, data: { items: [], files, dragOperationsMask: 1 } };
  await browser.send('Input.dispatchDragEvent', { type: 'dragEnter', ...drag });
  await browser.send('Input.dispatchDragEvent', { type: 'dragOver', ...drag });
  await expect(page.getByText('Drop to open')).toBeVisible();
  await browser.send('Input.dispatchDragEvent', { type: 'drop', ...drag });
  await expect(page.getByRole('row')).toHaveCount(2);

  // They are copies, so the results need a folder.
  await expect(app.button('Save Back…')).toBeHidden();
  await app.button('Save All').click();
  await app.button('Choose').click();
  await app.expectNotice('Saved 2 of 2');
  expect((await readdir(app.folder)).sort()).toEqual(['inside.tif', 'loose.tif']);
});
