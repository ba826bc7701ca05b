import { Random } from '../../src/core/random.ts';
import { expect, test, type App } from './support/app.ts';
import { readSamples, writeDrawing } from './support/pictures.ts';

const SIZE = { width: 160, height: 96 };

test('a brush and a range of brightness choose what is cleaned', async ({ app }) => {
  const random = new Random(1);
  const pixel = (_: number, y: number) => [(y < 48 ? 60 : 190) + 10 * random.normal()];
  await writeDrawing(app.path('a.tif'), { ...SIZE, pixel });
  const noisy = await readSamples(app.path('a.tif'));
  const preview = async (app: App) => (await app.shownAfter(SIZE)).filter((_, at) => at % 3 === 0);
  /** Of four patches: dark on the left and the right, and bright on the left and the right. */
  const areCleaned = (result: number[]) =>
    [30, 60].flatMap((y) =>
      [25, 125].map((x) => {
        const at = y * SIZE.width + x;
        return result.slice(at, at + 10).join() !== noisy.slice(at, at + 10).join();
      }),
    );
  await app.start('a.tif');
  await app.actualSize();
  await app.button('Region').click();
  await app.slide('Brightest', ...Array(5).fill('PageDown'));
  expect(areCleaned(await preview(app))).toEqual([true, true, false, false]);
  await app.button('Clean the Whole Image').click();

  await app.toggle('Paint');
  await app.drag(await app.placeOf(30, 20, SIZE), await app.placeOf(30, 70, SIZE));
  expect(areCleaned(await preview(app))).toEqual([true, false, true, false]);
  await app.toggle('Erase');
  await app.drag(await app.placeOf(20, 10, SIZE), await app.placeOf(40, 10, SIZE));
  const shown = await preview(app);
  expect(areCleaned(shown)).toEqual([false, false, true, false]);

  await app.menu('Save All');
  await app.expectNotice('Saved 1 of 1');
  expect(await readSamples(app.path('a-denoised.tif'))).toEqual(shown);
  await app.menu('Save Recipe…');
  await app.name('mine');
  await app.expectNotice('Saved the recipe');
  await app.runCli('denoise', 'a.tif', '--recipe', 'mine.json', '-o', 'by-cli.tif');
  expect(await readSamples(app.path('by-cli.tif'))).toEqual(shown);

  await app.button('Undo').click();
  expect(areCleaned(await preview(app))).toEqual([true, false, true, false]);
});
