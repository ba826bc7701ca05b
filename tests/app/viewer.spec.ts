import sharp from 'sharp';
import type { Input, Rect } from '../../src/protocol/index.ts';
import { expect, test, toEightBits, type App } from './support/app.ts';
import { readSamples, rmsDifference, writeDrawing, writePhoto } from './support/pictures.ts';

const ONE_PIXEL = { width: 1, height: 1 };

test('shows side by side, the original on a held key, and what was removed', async ({ app }) => {
  await app.startWithPhoto();
  const noisy = await readSamples(app.path('photo.tif'));
  await app.saveAs('out.tif');
  const saved = await readSamples(app.path('out.tif'));

  await app.toggle('Side by side');
  await app.settle();
  expect(rmsDifference(await app.shown(undefined, 0), toEightBits(noisy))).toBe(0);
  expect(rmsDifference(await app.shown(undefined, 1), toEightBits(saved))).toBe(0);

  await app.page.keyboard.down('o');
  await app.settle();
  expect(rmsDifference(await app.shown(undefined, 1), toEightBits(noisy))).toBe(0);
  await app.page.keyboard.up('o');
  await app.settle();
  expect(rmsDifference(await app.shown(undefined, 1), toEightBits(saved))).toBe(0);

  await app.press('r');
  await app.slide('Amplify', 'ArrowLeft');
  const removed = noisy.map((value, at) => 128 + (2 * (value - saved[at])) / 257);
  expect(rmsDifference(await app.shown(), removed)).toBeLessThan(0.3);
});

test('zooms about the pointer by wheel, pinch and keys, to crisp pixels', async ({ app, page }) => {
  await app.startWithPhoto();
  const zoom = async () => parseInt(await app.button(/^Zoom \d/).innerText());
  await app.press('+', '+', '+', '+');
  expect(await zoom()).toBe(600);

  const box = (await app.canvas.boundingBox())!;
  const [x, y] = [box.x + 300, box.y + 250];
  const underPointer = async () => {
    await page.mouse.move(x + 40, y);
    await page.mouse.move(x, y);
    const pixel = await app.readout();
    return [pixel.x, pixel.y];
  };
  const anchor = await underPointer();
  await page.mouse.wheel(0, -200);
  await expect.poll(zoom).toBe(895);
  expect(await underPointer()).toEqual(anchor);

  const touches = await page.context().newCDPSession(page);
  const touch = (type: 'touchStart' | 'touchMove' | 'touchEnd', ...offsets: number[]) => {
    const touchPoints = offsets.map((offset, id) => ({ x: x + offset, y, id }));
    return touches.send('Input.dispatchTouchEvent', { type, touchPoints });
  };
  await touch('touchStart', -40, 40);
  await touch('touchMove', -80, 80);
  await touch('touchEnd');
  await expect.poll(zoom).toBe(1790);
  expect(await underPointer()).toEqual(anchor);

  await app.press('+', '+', '+');
  expect(await zoom()).toBe(3200);
  const row = await app.shown({ width: 640, height: 1 });
  const colours = new Set(row.flatMap((_, at) => (at % 3 ? [] : row.slice(at, at + 3).join())));
  expect(colours.size).toBeLessThanOrEqual(640 / 32 + 2);

  await app.press('0');
  expect(await zoom()).toBe(Math.round((95 * box.width) / 240));
});

test('pans by dragging, by keys and in the navigator', async ({ app, page }) => {
  await app.startWithPhoto();
  const navigator = page.getByRole('img', { name: /^Navigator/ });
  await expect(navigator).toBeHidden();
  await app.press('+', '+', '+', '+', '+');
  await expect(navigator).toHaveAccessibleName(/50% across and 50% down/);

  await app.drag([200, 300], [200 + 192, 300]);
  await expect(navigator).toHaveAccessibleName(/40% across and 50% down/);
  await app.press('ArrowDown');
  await expect(navigator).toHaveAccessibleName(/40% across and 56% down/);
  await navigator.click({ position: { x: 103, y: 40 } });
  await expect(navigator).toHaveAccessibleName(/(69|70)% across and 4[01]% down/);
});

test('cleans only the tiles on view, from the centre, and cancels stale ones', async ({ app }) => {
  await writePhoto(app.path('wide.tif'), { width: 4608, height: 32 });
  await app.start('wide.tif');
  await app.settle();
  const distance = ({ x, width }: Rect) => Math.abs(x + width / 2 - 2304);
  const distances = cleaningRequests(app).map(({ rect }) => distance(rect));
  expect(distances.length).toBeGreaterThan(4);
  expect(distances).toEqual(distances.toSorted((a, b) => a - b));

  await app.press('1');
  app.sent.length = 0;
  await app.slide('Strength', 'ArrowLeft');
  const rects = cleaningRequests(app).map(({ rect }) => rect);
  expect(rects.length).toBeGreaterThan(0);
  for (const rect of rects) expect(distance(rect) - rect.width / 2).toBeLessThan(460);

  app.sent.length = 0;
  await app.button('Advanced').click();
  await app.select('Method', 'KWFM');
  await expect(app.page.getByRole('progressbar', { name: 'Preview' })).toBeVisible();
  await expect.poll(() => cleaningRequests(app).length).toBeGreaterThan(0);
  const slow = cleaningRequests(app).map(({ serial }) => ({ kind: 'abort', serial }));
  await app.select('Preset', 'Balanced');
  await app.settle();
  await expect.poll(() => app.sent).toEqual(expect.arrayContaining(slow));
});

test('turns a picture with orientation 6 exactly once, before and after', async ({ app }) => {
  // Stored, its left half is red. Turned a quarter clockwise, that is its top half.
  const pixel = (x: number, y: number) => (x < 40 ? [200, 0, 0] : [0, y < 24 ? 200 : 0, 200]);
  await writeDrawing(app.path('turned.tif'), { width: 80, height: 48, orientation: 6, pixel });
  const corners = async (pane: number) => {
    const shown = await app.shown({ width: 48, height: 80 }, pane);
    const round = (at: number) => shown.slice(3 * at, 3 * at + 3).map((v) => Math.round(v / 200));
    return [0, 47, 48 * 79, 48 * 80 - 1].map((at) => round(at).join(''));
  };
  const expectTurnedOnce = async () => {
    await app.actualSize();
    await app.press('d');
    await expect(app.page.getByRole('banner')).toContainText('48 × 80');
    expect(await corners(0)).toEqual(['100', '100', '001', '011']);
    expect(await corners(1)).toEqual(['100', '100', '001', '011']);
  };
  await app.start('turned.tif');
  await expectTurnedOnce();
  await app.saveAs('saved.tif');
  await app.start('saved.tif');
  await expectTurnedOnce();
});

test('shows colours through the ICC profile', async ({ app }) => {
  const background = { r: 220, g: 90, b: 40 };
  const flat = sharp({ create: { width: 32, height: 32, channels: 3, background } });
  await flat.withIccProfile('p3').toFile(app.path('p3.png'));
  const stored = (await readSamples(app.path('p3.png'))).slice(0, 3);
  expect(rmsDifference(stored, [220, 90, 40])).toBeGreaterThan(8);

  await app.start('p3.png');
  await app.actualSize();
  await app.press('d');
  for (const pane of [0, 1]) {
    expect(rmsDifference(await app.shown(ONE_PIXEL, pane), [220, 90, 40])).toBeLessThan(2);
  }
});

function cleaningRequests(app: App) {
  return app.sent
    .flatMap((message) => (message.kind === 'ask' && message.name === 'paint' ? [message] : []))
    .map(({ serial, input }) => ({ serial, ...(input as Input<'paint'>) }))
    .filter(({ layer }) => layer.kind === 'after');
}
