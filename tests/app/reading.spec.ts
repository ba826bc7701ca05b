import { mkdir, readdir } from 'node:fs/promises';
import { Random } from '../../src/core/random.ts';
import { createPicture, writePicture } from '../../src/formats/index.ts';
import { expect, test } from './support/app.ts';
import { readSamples } from './support/pictures.ts';

const SIZE = { width: 48, height: 48 };

function frame(seed: number) {
  const random = new Random(seed);
  return Uint8Array.from({ length: 48 * 48 }, (_, at) => 60 + 2 * (at % 48) + 10 * random.normal());
}

test('numbered files become one stack, and each gets the command’s result', async ({
  app,
  page,
}) => {
  await mkdir(app.path('movie'));
  const names = [1, 2, 3, 4].map((time) => `cell_t0${time}.tif`);
  for (const [time, name] of names.entries()) {
    await writePicture(createPicture(SIZE, [frame(time)]), app.path('movie', name));
  }
  await app.start(...names.map((name) => `movie/${name}`));
  await expect(app.settings).toContainText('look like the frames of one stack');
  await app.button('Treat as a sequence').click();
  await expect(page.getByRole('row')).toHaveText([/4 files/]);
  await app.slide('Time', 'ArrowRight');
  await app.actualSize();
  const shown = (await app.shownAfter(SIZE)).filter((_, at) => at % 3 === 0);
  await app.runCli('denoise', 'movie', '--sequence', '-o', 'by-cli/');
  await app.button('Save All').click();
  await app.expectNotice('Saved 1 of 1');
  expect(await readdir(app.path('movie'))).toHaveLength(8);
  expect(await readSamples(app.path('movie', 'cell_t02-denoised.tif'))).toEqual(shown);
  expect(await readSamples(app.path('by-cli', 'cell_t02.tif'))).toEqual(shown);

  await app.button('Undo').click();
  await expect(page.getByRole('row')).toHaveCount(4);
  await expect(app.slider('Time')).toBeHidden();
});

test('unlabelled pages are given axes', async ({ app, page }) => {
  const axes = [{ name: 'page', size: 6 }] as const;
  await writePicture(createPicture({ ...SIZE, axes }, frame), app.path('pages.tif'));
  await app.start('pages.tif');
  await expect(app.slider('Page')).toHaveAttribute('max', '6');
  const field = page.getByRole('textbox', { name: 'Axes' });
  await field.fill('t,c=4');
  await field.press('Enter');
  await expect(page.getByRole('main').getByRole('alert')).toContainText('6');
  await field.fill('t,c=2');
  await field.press('Enter');
  await expect(app.slider('Time')).toHaveAttribute('max', '3');
  await expect(app.slider('Channel')).toHaveAttribute('max', '2');
  await app.saveAs('by-app.tif');
  await app.runCli('denoise', 'pages.tif', '--axes', 't,c=2', '-o', 'by-cli.tif');
  expect(await readSamples(app.path('by-app.tif'), 3)).toEqual(
    await readSamples(app.path('by-cli.tif'), 3),
  );
});
