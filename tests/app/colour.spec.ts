import { lacksPython, python } from '../formats/support/outside.ts';
import { expect, test, type App } from './support/app.ts';
import { writeDrawing } from './support/pictures.ts';

const CHART = { width: 32, height: 32 };

function gamutOf(app: App) {
  return app.canvas
    .first()
    .evaluate(
      (canvas: HTMLCanvasElement) => canvas.getContext('2d')!.getContextAttributes().colorSpace,
    );
}

test('colours are within 2 levels of LittleCMS’s, on either kind of screen', async ({
  app,
  page,
}) => {
  test.skip(lacksPython);
  const expected = python('../../app/support/littlecms.py', app.folder);
  const names = Object.keys(expected);
  await app.start(...names.map((name) => `${name}.tif`));
  await app.press('d');
  const browser = await page.context().newCDPSession(page);
  for (const screen of ['srgb', 'p3']) {
    const features = [{ name: 'color-gamut', value: screen }];
    await browser.send('Emulation.setEmulatedMedia', { features });
    for (const name of names) {
      await page.getByRole('row', { name: `${name}.tif` }).click();
      await app.actualSize();
      const gamut = screen === 'p3' && !/table|grey/.test(name) ? 'display-p3' : 'srgb';
      expect(await gamutOf(app), name).toBe(gamut);
      const errors = (await app.shown(CHART)).map((level, at) =>
        Math.abs(level - expected[name][gamut][at]),
      );
      expect.soft(Math.max(...errors), `${name} in ${gamut}`).toBeLessThanOrEqual(2);
    }
  }
});

test('says so when a profile cannot be read', async ({ app }) => {
  const icc = new Uint8Array(200).fill(7);
  await writeDrawing(app.path('a.tif'), { ...CHART, pixel: (x, y) => [x, y, 9] }, { icc });
  await app.start('a.tif');
  await expect(app.viewer).toContainText('The colour profile cannot be read');
});
