import { Random } from '../../src/core/random.ts';
import { createPicture, writePicture } from '../../src/formats/index.ts';
import { expect, test, type App } from './support/app.ts';
import { readSamples, rmsDifference } from './support/pictures.ts';

const SIZE = { width: 64, height: 64 };

/** 8-bit frames whose noise is under one level, on a pattern that stays. */
function writeFrames(path: string, axes: { name: string; size: number }[], light: number) {
  const random = new Random(light);
  const frame = () =>
    Uint8Array.from({ length: 64 * 64 }, (_, at) => {
      const scene = light * (1 + Math.sin((at % 64) / 9) * Math.cos(at / 64 / 7));
      return Math.round(10 + 0.8 * new Random(at).normal() + scene + 0.8 * random.normal());
    });
  const channels = [{ displayRange: [0, 255] }];
  return writePicture(
    createPicture({ ...SIZE, axes }, frame, { dialect: 'imagej', channels }),
    path,
  );
}

async function shownGrey(app: App) {
  return (await app.shownAfter(SIZE)).filter((_, at) => at % 3 === 0);
}

test('a stack’s settings are all there, and its preview is the command’s result', async ({
  app,
  page,
}) => {
  await writeFrames(
    app.path('cells.tif'),
    [
      { name: 'z', size: 2 },
      { name: 't', size: 3 },
    ],
    40,
  );
  await writeFrames(app.path('dark.tif'), [{ name: 't', size: 16 }], 0);
  await app.start('cells.tif');
  await app.actualSize();
  await expect(page.getByRole('status', { name: 'Method in use' })).toContainText(
    'Balanced, without trained weights',
  );
  await app.press('r');
  await expect(app.settings).toContainText(/\d+% of it looks like structure/);
  await app.press('s');

  await app.button('Bit depth: 32-bit float').click();
  await expect(app.settings).not.toContainText('rounding');
  await app.toggle('Keep faint spots and stars');
  await app.button('Advanced').click();
  await app.select('Neighbouring planes', 'In time and depth');
  await app.button('Dark frames: Choose…').click();
  await app.pick('dark.tif');
  await expect(app.button('Dark frames: dark.tif')).toBeVisible();
  const flags = '--keep-spots --across tz --dark dark.tif --bit-depth';
  await app.runCli(...`denoise cells.tif -o float.tif ${flags} float`.split(' '));
  const byCommand = await readSamples(app.path('float.tif'), 1);
  expect(rmsDifference(await shownGrey(app), byCommand.map(Math.round))).toBeLessThan(0.05);
  await app.saveAs('by-app.tif');
  expect(await readSamples(app.path('by-app.tif'), 1)).toEqual(byCommand);

  // Its values are 257 times as large, and it looks the same.
  await app.button('File').click();
  await app.select('Bit depth', '16 bits');
  expect(rmsDifference(await shownGrey(app), byCommand)).toBeLessThan(0.4);
});
