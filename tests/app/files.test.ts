import {
  chmodSync,
  copyFileSync,
  existsSync,
  linkSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { PATIENTLY } from '../cli/support.ts';
import { makeCzi } from '../formats/instruments/make-czi.ts';
import { shippedPath } from '../support/weights.ts';
import { readSamples, writeDrawing, writePhoto } from './support/pictures.ts';
import { startWorkbench } from './support/workbench.ts';

const TINY = { width: 32, height: 32 };
const CROPPED = { width: 12, height: 12 };

async function startWith(...names) {
  const app = await startWorkbench();
  for (const name of names) {
    mkdirSync(dirname(app.path(name)), { recursive: true });
    await writePhoto(app.path(name), TINY);
  }
  return app;
}

async function crop(path) {
  rmSync(path);
  await writePhoto(path, CROPPED);
}

describe('a file is known by its identity', () => {
  it('so no result replaces a queued original, or a file that is not ours', async () => {
    const app = await startWith('exp/a.tif', 'exp/b.tif', 'exp/day2/a.tif');
    symlinkSync(app.path('exp/day2'), app.path('link'));
    await app.open('exp');
    writeFileSync(app.path('exp/day2/b.tif'), 'precious');
    const original = readFileSync(app.path('exp/day2/a.tif'));
    await app.saveTo('link');
    await app.saveAll(true);
    expect(app.states()).toEqual({
      'exp/a.tif': 'failed',
      'exp/b.tif': 'failed',
      'exp/day2/a.tif': 'saved',
    });
    expect(readFileSync(app.path('exp/day2/a.tif'))).toEqual(original);
    expect(readFileSync(app.path('exp/day2/b.tif'), 'utf8')).toBe('precious');
  });

  it('so it has one row, whatever it is opened as', async () => {
    const app = await startWith('a.tif');
    linkSync(app.path('a.tif'), app.path('hard.tif'));
    symlinkSync(app.path('a.tif'), app.path('soft.tif'));
    for (const name of ['a.tif', 'hard.tif', 'soft.tif']) await app.open(name);
    expect(app.states()).toEqual({ 'a.tif': 'idle' });
  });
});

describe('a source that changes', () => {
  it('is not replaced by the result of its old self', async () => {
    const app = await startWith('a.tif');
    await app.open('a.tif');
    const { id } = app.item('a.tif');
    await app.ask('describe', { id });
    await crop(app.path('a.tif'));
    const cropped = readFileSync(app.path('a.tif'));
    await app.ask('saveBack', { id });
    expect(app.notices.at(-1)).toContain('has been changed');
    expect(readFileSync(app.path('a.tif'))).toEqual(cropped);
    expect(await app.ask('describe', { id })).toMatchObject(CROPPED);
  });

  it('is not saved unseen, if it changes behind the dialog', async () => {
    const app = await startWith('a.tif');
    await app.open('a.tif');
    await app.saveAs('a.tif', async () => {
      await crop(app.path('a.tif'));
      await app.ask('refresh');
      return 'out.tif';
    });
    expect(app.notices.at(-1)).toContain('has been changed');
    expect(existsSync(app.path('out.tif'))).toBe(false);
  });

  it('is read again if it is a model that has been mended', async () => {
    const app = await startWith('a.tif');
    await app.open('a.tif');
    writeFileSync(app.path('mine.safetensors'), 'cut short');
    const model = await app.choosing('mine.safetensors', 'chooseSource', { setting: 'model' });
    await app.adjust('a.tif', { method: 'pgpd', model });
    await app.saveAs('a.tif', 'out.tif');
    expect(app.states()).toEqual({ 'a.tif': 'failed' });
    copyFileSync(shippedPath('pgpd'), model);
    await app.ask('refresh');
    expect(app.notices.at(-1)).toBe('mine.safetensors has changed, and was read again');
    await app.saveAs('a.tif', 'out.tif');
    expect(app.states()).toEqual({ 'a.tif': 'saved' });
  });
});

describe('a row says that it is saved', () => {
  it('only while its result is in the output folder, and is of its source', async () => {
    const app = await startWith('in/a.tif', 'in/b.tif', 'in/c.tif');
    await app.open('in');
    await app.saveTo('in/out');
    await app.saveAll();
    rmSync(app.path('in/out/a.tif'));
    await crop(app.path('in/b.tif'));
    await app.ask('refresh');
    const expected = { 'in/a.tif': 'idle', 'in/b.tif': 'idle', 'in/c.tif': 'saved' };
    expect(app.states()).toEqual(expected);

    await app.saveTo('elsewhere');
    expect(app.states()['in/c.tif']).toBe('idle');
    await app.saveTo('in/out');
    await vi.waitFor(() => expect(app.states()).toEqual(expected), PATIENTLY);
    await app.saveAll(true);
    expect(app.notices.at(-1)).toBe('Saved 2 of 2');
  });

  it('when its folder is opened again, which queues no result', async () => {
    const app = await startWith('in/a.tif');
    await app.open('in');
    await app.saveAll();
    await app.saveAs('in/a.tif', 'in/my own name.tif');
    await app.open('in');
    expect(app.states()).toEqual({ 'in/a.tif': 'saved' });
    await app.ask('remove', { ids: [app.item('in/a.tif').id] });
    await app.open('in');
    await vi.waitFor(() => expect(app.states()).toEqual({ 'in/a.tif': 'saved' }), PATIENTLY);
  });

  it('or that it failed, to the next window if this one is closed', async () => {
    const app = await startWith('a.tif');
    await app.open('a.tif');
    void app.saveAs('a.tif', () => {
      app.closeWindow();
      return 'no such folder/out.tif';
    });
    await vi.waitUntil(() => app.states()['a.tif'] === 'failed', PATIENTLY);
    expect(app.notices).toEqual([]);
    await app.openWindow();
    await vi.waitFor(() => expect(app.notices.join()).toContain('out.tif'), PATIENTLY);
  });
});

it('deblurs no file twice by saving it back, now or when it is opened again', async () => {
  const app = await startWith('a.tif');
  await app.open('a.tif');
  await app.adjust('a.tif', {}, { repair: { kind: 'box', size: 3 } });
  const { id } = app.item('a.tif');
  await app.ask('saveBack', { id });
  const once = await readSamples(app.path('a.tif'));
  await app.ask('saveBack', { id });
  await app.saveAs('a.tif', 'again.tif');
  await app.ask('remove', { ids: [id] });
  await app.open('a.tif');
  await app.saveAs('a.tif', 'reopened.tif');
  for (const name of ['a.tif', 'again.tif', 'reopened.tif']) {
    expect(await readSamples(app.path(name)), name).toEqual(once);
  }
});

it('accounts for every image, and fails only the rows that clash', async () => {
  const app = await startWith('one/a.tif', 'two/a.tif', 'two/b.tif');
  writeFileSync(app.path('two/c.psd'), '8BPS');
  writeFileSync(app.path('two/d.tif'), 'no image');
  const hasAnyNames = process.platform === 'linux';
  if (hasAnyNames) writeFileSync(Buffer.from(app.path('two/\xe9.tif'), 'latin1'), '');
  await app.open('one', 'two');
  await app.saveTo('out');
  await app.saveAll();
  expect(Object.values(app.states())).toEqual([
    'failed',
    'failed',
    'saved',
    'passedOver',
    'failed',
    ...(hasAnyNames ? ['failed'] : []),
  ]);
  expect(app.item('one/a.tif').status.message).toContain('would both be saved as');
  expect(app.notices.at(-1)).toMatch(/^Saved 1 of \d, \d failed, 1 passed over$/);
});

it('asks about a read-only file, and keeps its mode, its date and its sidecar', async () => {
  const app = await startWith('a.tif');
  const [path, date] = [app.path('a.tif'), new Date('2020-02-02')];
  writeFileSync(app.path('a.xmp'), '<rating/>');
  utimesSync(path, date, date);
  chmodSync(path, 0o400);
  const original = readFileSync(path);
  await app.open('a.tif');
  await app.ask('setSaveChoices', { keepDate: true, copySidecar: true });
  await app.saveAll();
  const result = statSync(app.path('a-denoised.tif'));
  expect([result.mtime, result.mode & 0o077]).toEqual([date, 0]);
  expect(readFileSync(app.path('a-denoised.xmp'), 'utf8')).toBe('<rating/>');

  app.answers.push(false, true);
  await app.ask('saveBack', { id: app.item('a.tif').id });
  expect(app.questions).toEqual(['Replace a read-only file?']);
  expect(readFileSync(path)).toEqual(original);
  await app.ask('saveBack', { id: app.item('a.tif').id });
  expect(readFileSync(path)).not.toEqual(original);
  expect(statSync(path).mode & 0o777).toBe(0o400);
});

it('refuses a recipe past the limits in one line, and goes on', async () => {
  const app = await startWith('a.tif');
  writeFileSync(app.path('deep.json'), `{"version": 1, "settings": ${'['.repeat(1e5)}`);
  writeFileSync(
    app.path('typed.json'),
    '{"version": 1, "settings": {"method": "KWFM", "strength": "80%"}}',
  );
  await expect(app.choosing('deep.json', 'loadRecipe')).rejects.toThrow(/^\S+deep\.json: .+$/);
  const { settings } = await app.choosing('typed.json', 'loadRecipe');
  expect(settings).toMatchObject({ method: 'kwfm', strength: 0.8 });
});

it('gives each series a row and a result, and saves none back', async () => {
  const app = await startWith();
  const scene = (S) => ({
    extents: { X: [0, 4 + S], Y: [0, 2], S },
    pixels: new Uint16Array(8 + 2 * S),
  });
  makeCzi(app.path('wells.czi'), [0, 1].map(scene));
  await app.open('wells.czi');
  await app.open('wells.czi');
  const { items } = app.workbench.shared;
  expect(items.map(({ series, canSaveBack }) => [series.index, canSaveBack])).toEqual([
    [0, false],
    [1, false],
  ]);
  expect(await app.ask('describe', { id: items[1].id })).toMatchObject({ width: 5 });
  await app.saveAll();
  expect(await readSamples(app.path('wells_s1-denoised.ome.tif'))).toHaveLength(8);
  expect(await readSamples(app.path('wells_s2-denoised.ome.tif'))).toHaveLength(10);
});

it('refuses noise that was kept from a file of another bit depth', async () => {
  const app = await startWith('deep.tif');
  await writeDrawing(app.path('shallow.tif'), { ...TINY, pixel: (x, y) => [x, 7 * y, 200] });
  await app.open('shallow.tif', 'deep.tif');
  await app.adjust('shallow.tif', { sigma: 5 });
  const { id, recipe } = app.item('shallow.tif');
  const noise = (await app.ask('noise', { id, recipe })).channels.map(({ model }) => model);
  await app.adjust('deep.tif', {}, { noise });
  await app.saveAll();
  expect(app.item('deep.tif').status).toMatchObject({
    state: 'failed',
    message: expect.stringMatching(/noise was measured/),
  });
});
