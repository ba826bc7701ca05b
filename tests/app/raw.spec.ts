import { takePhotograph, colourfulScene } from '../raw/support.ts';
import { expect, test, toEightBits } from './support/app.ts';
import { readSamples, rmsDifference } from './support/pictures.ts';

test('shows RAW as it is developed, at any exposure, and never saves it back', async ({
  app,
  page,
}) => {
  const { width, height } = colourfulScene();
  const size = { width, height };
  takePhotograph(app.path('shot.dng'));
  await app.start('shot.dng');
  await app.actualSize();
  await expect(app.button('Save Back…')).toBeHidden();
  const asShot = await app.shownAfter(size);
  await app.slide('Exposure', 'PageDown');
  await expect(page.getByRole('region', { name: 'Camera RAW' })).toContainText('−1.0 EV');
  const darker = await app.shown(size);
  const midtones = [...asShot.keys()].filter((at) => asShot[at] > 100 && asShot[at] < 200);
  const light = (levels: number[]) =>
    midtones.reduce((sum, at) => sum + (levels[at] / 255 + 0.055) ** 2.4, 0);
  expect(light(darker) / light(asShot)).toBeCloseTo(0.5, 2);

  await app.saveAs('shot.tif');
  expect(rmsDifference(toEightBits(await readSamples(app.path('shot.tif'))), asShot)).toBe(0);
  await app.button('Save As…').click();
  await expect(page.getByRole('textbox', { name: 'Name' })).toHaveValue('shot-denoised.dng');
});
