import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { chromium, type Page } from '@playwright/test';
import { DEFAULT_SETTINGS } from '../src/core/denoise/settings.ts';
import { createEngine } from '../src/engine/index.ts';
import { createPicture, openPicture, writePicture } from '../src/formats/index.ts';
import { serve } from '../src/server/index.ts';
import { launchOptions } from '../tests/app/support/browser.ts';
import { check, note } from './support/report.ts';

const PANNING_SECONDS = 8;
const IDLE_WINDOW_MILLISECONDS = 50;
const IDLE_CORES = 0.25;

/** How soon the window shows a result, how soon it stops, and whether it stays fluid. */
export async function run(args: string[]): Promise<void> {
  const options = { megapixels: { type: 'string', default: '24' } } as const;
  const megapixels = Number(parseArgs({ args, options }).values.megapixels);
  const folder = await mkdtemp(join(tmpdir(), 'kindred-bench-'));
  const browser = await chromium.launch(launchOptions);
  const server = await serve({ paths: [folder], preferencesFile: join(folder, '.settings') });
  try {
    const path = join(folder, 'photo.tif');
    await writeLargePhoto(path, megapixels);
    const { decoding, exporting, tile } = await timeExport(path, join(folder, '.out.tif'));
    note(`export of ${megapixels} megapixels, decoding aside (s)`, exporting);
    note('one tile (s)', tile);

    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    await page.goto(server.url);
    const first = (await timeFirstTile(page)) - decoding;
    note('first tile on screen, decoding aside (s)', first);
    check('first tile, % of the export', (100 * first) / exporting, { atMost: 5 });

    const long = await longTasksWhilePanning(page);
    check('tasks over 50 ms while panning', long.length, { atMost: 0 }, 0);
    if (long.length > 0) note('the longest (ms)', Math.max(...long), 0);

    const stop = await timeCancelling(page);
    check('from cancelling to idle cores, in tiles', stop / tile, { atMost: 1 });
  } finally {
    await Promise.all([browser.close(), server.close()]);
    await rm(folder, { recursive: true });
  }
}

/** The sample, repeated, as a 16-bit TIFF of 3 by 2. */
async function writeLargePhoto(path: string, megapixels: number): Promise<void> {
  const sample = await openPicture(fileURLToPath(new URL('sample.jpg', import.meta.url)));
  const source = await sample.readPlane(0);
  const height = Math.round(Math.sqrt((megapixels * 1e6) / 1.5));
  const width = Math.round(1.5 * height);
  const samples = new Uint16Array(3 * width * height);
  const rowLength = 3 * sample.layout.width;
  for (let y = 0, at = 0; y < height; y++) {
    const row = (y % sample.layout.height) * rowLength;
    for (let x = 0; x < 3 * width; x++) samples[at++] = 257 * source[row + (x % rowLength)];
  }
  await sample.close();
  await writePicture(createPicture({ width, height }, [samples]), path);
}

/** In seconds. */
async function timeExport(
  input: string,
  output: string,
): Promise<Record<'decoding' | 'exporting' | 'tile', number>> {
  const engine = createEngine();
  const started = performance.now();
  const document = await engine.open(input);
  await document.readPlane(0);
  const decoded = performance.now();
  const rendering = await document.render({ settings: DEFAULT_SETTINGS });
  await rendering.save(output);
  const exporting = (performance.now() - decoded) / 1000;
  const plane = await rendering.plane(0);
  const total = rendering.tiles.reduce((sum, _, tile) => sum + plane.secondsFor(tile), 0);
  await document.close();
  await engine.close();
  return { decoding: (decoded - started) / 1000, exporting, tile: total / rendering.tiles.length };
}

/** From the press of Open to the frame that shows a cleaned tile, going to 100% on the way. */
async function timeFirstTile(page: Page): Promise<number> {
  await page.getByRole('button', { name: 'Open…' }).click();
  await page.getByRole('option', { name: 'photo.tif' }).click();
  return page.getByRole('button', { name: 'Open', exact: true }).evaluate(async (open) => {
    const until = async (selector: string): Promise<void> => {
      do await new Promise(requestAnimationFrame);
      while (!document.querySelector(selector));
    };
    const started = performance.now();
    (open as HTMLElement).click();
    await until('.viewer canvas[width]');
    document.body.dispatchEvent(new KeyboardEvent('keydown', { key: '1' }));
    await until('[aria-label^="Zoom 100%"]');
    await until('.viewer[data-has-result=true]');
    await new Promise(requestAnimationFrame);
    return (performance.now() - started) / 1000;
  });
}

/** Drags to and fro over parts that the engine is still cleaning. Gives milliseconds. */
async function longTasksWhilePanning(page: Page): Promise<number[]> {
  const durations = await page.evaluateHandle(() => {
    const found: number[] = [];
    const observer = new PerformanceObserver((tasks) => {
      found.push(...tasks.getEntries().map(({ duration }) => duration));
    });
    observer.observe({ type: 'longtask' });
    return found;
  });
  const end = performance.now() + 1000 * PANNING_SECONDS;
  for (let drag = 0; performance.now() < end; drag++) {
    const angle = drag / 2;
    await page.mouse.move(400, 420);
    await page.mouse.down();
    await page.mouse.move(400 + 350 * Math.cos(angle), 420 + 350 * Math.sin(angle), { steps: 20 });
    await page.mouse.up();
  }
  return durations.jsonValue();
}

/** From the press of Cancel to the start of a spell in which this process is all but idle. */
async function timeCancelling(page: Page): Promise<number> {
  await page.locator('.viewer[aria-busy=false]').waitFor({ timeout: 0 });
  await page.getByRole('button', { name: 'Save As…' }).click();
  await page.getByRole('button', { name: 'Save', exact: true }).click();
  const cancel = page.getByRole('button', { name: 'Cancel saving' });
  await cancel.hover();
  await sleep(1000);
  if (await isIdle()) throw new Error('Saving was over before it could be cancelled.');
  await page.mouse.down();
  const started = performance.now();
  await page.mouse.up();
  for (;;) {
    const now = performance.now();
    if (await isIdle()) return (now - started) / 1000;
  }
}

async function isIdle(): Promise<boolean> {
  const before = process.cpuUsage();
  await sleep(IDLE_WINDOW_MILLISECONDS);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000 < IDLE_CORES * IDLE_WINDOW_MILLISECONDS;
}
