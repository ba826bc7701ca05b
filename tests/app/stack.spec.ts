import { expect, test, type App } from './support/app.ts';
import { readSamples, rmsDifference, STACK, stackLevel, writeStack } from './support/pictures.ts';

const SIZE = { width: STACK.width, height: STACK.height };

test.beforeEach(async ({ app }) => {
  await writeStack(app.path('cells.tif'));
  await app.start('cells.tif');
  await app.actualSize();
});

/** The colour of the background, on the cleaned side. */
async function background(app: App) {
  await app.settle();
  const at = 3 * (10 * STACK.width + 80);
  return (await app.shown(SIZE)).slice(at, at + 3);
}

function expectColour(colour: number[], expected: number[]) {
  expect(rmsDifference(colour, expected), `${colour} is not ${expected}`).toBeLessThan(1.5);
}

test('steps through channel, depth and time, and reads the saved values', async ({ app, page }) => {
  const stack = page.getByRole('region', { name: 'Stack' });
  await expect(stack).toContainText('2 / 3 · 0.5 µm');
  await app.slide('Depth', 'End');
  await app.slide('Time', 'ArrowRight');
  await expect(stack).toContainText('2 / 4 · 2 s');
  const [red, green] = [0, 1].map((c) => stackLevel({ c, z: 2, t: 1 }) / 40);
  expectColour(await background(app), [red, green, 0]);

  await page.mouse.move(...(await app.placeOf(80, 10, SIZE)));
  const { x, y, values } = await app.readout();
  expect([x, y]).toEqual([80, 10]);
  await app.saveAs('out.tif');
  const expected = [0, 1].flatMap((c) =>
    ['cells.tif', 'out.tif'].map(async (name) => {
      const plane = c + STACK.c * (2 + STACK.z * 1);
      return (await readSamples(app.path(name), plane))[10 * STACK.width + 80];
    }),
  );
  expect(values).toEqual(await Promise.all(expected));

  await app.toggle('Composite');
  expectColour(await background(app), [red, 0, 0]);
  await app.slide('Channel', 'End');
  expectColour(await background(app), [0, green, 0]);
  await app.select('Colours', 'Magenta');
  expectColour(await background(app), [green, 0, green]);
  await app.toggle('Composite');
  await app.toggle('Show <img src=x>');
  expectColour(await background(app), [red, 0, 0]);
  await expect(stack).toContainText('2 / 2 · <img src=x>');
  await expect(page.locator('img')).toHaveCount(0);
});

test('plays round and round, until paused', async ({ app }) => {
  await app.button('Play time').click();
  const steps = new Set<string>();
  const seen = async () => steps.add(await app.slider('Time').inputValue()).size;
  await expect.poll(seen, { intervals: [20] }).toBe(STACK.t);
  await app.press('p');
  await expect(app.button('Play time')).toBeVisible();
  const t = Number(await app.slider('Time').inputValue()) - 1;
  const [red, green] = [0, 1].map((c) => stackLevel({ c, z: 1, t }) / 40);
  expectColour(await background(app), [red, green, 0]);
});

test('the display range changes the view and never the data', async ({ app, page }) => {
  await app.saveAs('first.tif');
  await app.toggle('Composite');
  await expect(page.getByRole('img', { name: 'Histogram' }).locator('path')).toBeVisible();
  const white = page.getByRole('textbox', { name: 'White' });
  await white.fill('5100');
  await white.press('Enter');
  expectColour(await background(app), [100, 0, 0]);
  await app.slide('White', 'PageDown');
  expect((await background(app))[0]).toBeGreaterThan(110);
  await app.button('Auto').click();
  expect((await background(app))[0]).toBeLessThan(15);

  await app.saveAs('second.tif');
  const [first, second] = ['first.tif', 'second.tif'].map((name) => readSamples(app.path(name), 2));
  expect(rmsDifference(await first, await second)).toBe(0);
  await app.button('Reset').click();
  expectColour(await background(app), [50, 0, 0]);
});

test('measures along a line, and draws a true scale bar', async ({ app, page }) => {
  await app.press('+', '+', '+');
  const bar = page.getByRole('figure', { name: 'Scale bar' });
  await expect(bar).toHaveText('2 µm');
  const width = await bar.evaluate((figure) => parseFloat(figure.style.width));
  expect(width).toBeCloseTo((4 * 2) / 0.108, 1);

  await app.press('1', 'l');
  const profile = page.getByRole('region', { name: 'Line profile' });
  await expect(profile).toContainText(`${48 * 0.108} µm`.slice(0, 5));
  await app.drag(await app.placeOf(72, 48, SIZE), await app.placeOf(91, 48, SIZE));
  await app.button(/^End of the line/).press('ArrowRight');
  await expect(app.button('End of the line, at 92, 48')).toBeVisible();
  await expect(profile).toContainText('7.344 µm');
  await expect(profile).toHaveAttribute('aria-busy', 'false');

  // The line crosses the bright square, which is 15 pixels wide, in each channel, before and after.
  const curves = await profile.locator('.plot path').all();
  expect(curves).toHaveLength(4);
  for (const curve of curves) {
    const points = (await curve.getAttribute('d'))!.slice(1).split('L');
    const heights = points.map((point) => -Number(point.split(',')[1]));
    const middle = (Math.min(...heights) + Math.max(...heights)) / 2;
    expect([heights.length, heights.filter((height) => height > middle).length]).toEqual([69, 15]);
  }
});
