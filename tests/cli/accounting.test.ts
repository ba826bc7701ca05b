import {
  chmodSync,
  copyFileSync,
  linkSync,
  mkdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { filesIn, put, scratch, writeNoisy } from '../engine/support.ts';
import { CLI, contentsOf, kindred, PATIENTLY, start, startKindred } from './support.ts';

const isLinux = process.platform === 'linux';

async function folderWith(...names) {
  const folder = scratch();
  for (const [seed, name] of names.entries()) await writeNoisy(join(folder, name), { seed });
  return folder;
}

/** With each file's entry in the report under its name. */
async function copying(folder, line) {
  const outcome = await kindred(folder, `denoise ${line} --strength 0 --json`.split(' '));
  const entries = JSON.parse(outcome.stdout || '[]').map((entry) => [
    entry.input.replaceAll('\\', '/'),
    entry,
  ]);
  return { ...outcome, files: Object.fromEntries(entries) };
}

describe('every image is accounted for', () => {
  it('with a warning, if an earlier release passed it over', async () => {
    const folder = await folderWith('in/a.tif', 'in/lone-denoised.tif');
    for (const name of ['b.gif', 'c.czi', 'notes.txt']) put(join(folder, 'in', name), 'GIF89a');
    linkSync(join(folder, 'in/a.tif'), join(folder, 'in/twin.tif'));
    const { code, stderr, files } = await copying(folder, 'in -o out');
    expect([code, filesIn(join(folder, 'out')).filter((name) => name[0] !== '.')]).toEqual([
      0,
      ['a.tif'],
    ]);
    for (const name of ['b.gif', 'c.czi', 'lone-denoised.tif', 'twin.tif']) {
      expect(files[`in/${name}`]).toMatchObject({
        status: 'skipped',
        passedOver: true,
        warnings: [expect.any(String)],
      });
      expect(stderr).toContain(name);
    }
    expect(stderr).toMatch(/5 files: 1 cleaned, 4 passed over\.\n$/);
  });

  it('with a warning too, if such a format opens, but does not suit the job', async () => {
    const folder = await folderWith('in/a.jpg', 'in/b.fits');
    const { code, stderr } = await kindred(folder, 'repair in --jpeg --threads 1'.split(' '));
    expect([code, stderr]).toEqual([
      0,
      expect.stringMatching(/b\.fits: this is not a JPEG.*passed over/),
    ]);
  });

  it.runIf(isLinux)('with a failure, if its name is not UTF-8 or its link is broken', async () => {
    const folder = await folderWith('in/a.tif');
    const latin = (name) =>
      Buffer.concat([Buffer.from(`${folder}/in/`), Buffer.from(name, 'latin1')]);
    mkdirSync(latin('Müller'));
    writeFileSync(latin('café.tif'), '');
    symlinkSync('gone.tif', join(folder, 'in/link.tif'));
    const { code, files } = await copying(folder, 'in -o out');
    expect(code).toBe(1);
    expect(files).toMatchObject({
      'in/M%FCller': { error: expect.stringContaining('not in UTF-8') },
      'in/caf%E9.tif': { error: expect.stringContaining('not in UTF-8') },
      'in/link.tif': { status: 'failed' },
      'in/a.tif': { status: 'done' },
    });
  });

  it("when a shell's wildcard names earlier results too", async () => {
    const folder = await folderWith('a.tif');
    await copying(folder, 'a.tif');
    const { code, files } = await copying(folder, 'a-denoised.tif a.tif --overwrite');
    expect([code, files]).toMatchObject([
      0,
      { 'a.tif': { status: 'done' }, 'a-denoised.tif': { passedOver: true } },
    ]);
  });
});

it("replaces no input by another's result", async () => {
  const folder = await folderWith('s/raw/x.tif', 's/raw/raw/x.tif');
  const before = contentsOf(folder);
  const { code, stderr } = await copying(folder, 's/raw -o s --overwrite');
  expect([code, stderr, contentsOf(folder)]).toEqual([
    2,
    expect.stringMatching(/an input too/),
    before,
  ]);
});

it('resumes a newer input, and gives it the date and the privacy of its source', async () => {
  const folder = await folderWith('in/a.tif', 'in/b.tif', 'newer.tif');
  await copying(folder, 'in -o out');
  const input = join(folder, 'in/a.tif');
  copyFileSync(join(folder, 'newer.tif'), input);
  chmodSync(input, 0o600);
  const { files } = await copying(folder, 'in -o out --resume --keep-date');
  expect(files).toMatchObject({
    'in/a.tif': { status: 'done' },
    'in/b.tif': { status: 'skipped' },
  });
  const [source, result] = [input, join(folder, 'out/a.tif')].map((path) => statSync(path));
  expect(result.mode).toBe(source.mode);
  expect(result.mtimeMs).toBeCloseTo(source.mtimeMs, -1);
});

it('fails a stack that is rewritten while it is being cleaned', async () => {
  const folder = scratch();
  const path = await writeNoisy(join(folder, 'a.tif'), { planes: 20 });
  const newer = readFileSync(await writeNoisy(join(scratch(), 'b.tif'), { planes: 20, seed: 2 }));
  const { ended } = startKindred(folder, 'denoise a.tif --sigma 12 --threads 1'.split(' '));
  await vi.waitUntil(() => filesIn(folder).length > 1, PATIENTLY);
  writeFileSync(path, newer);
  expect(await ended).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^a\.tif: it has been changed/),
  });
  expect(filesIn(folder)).toEqual(['a.tif']);
});

it('takes names and values as people type them', async () => {
  const folder = await folderWith('a.tif');
  const { files } = await copying(folder, 'a.tif --method NL_Ridge --grain 80% --stripes Rows');
  expect(files['a.tif'].settings).toMatchObject({
    method: 'nl-ridge',
    grain: 0.8,
    stripes: 'rows',
  });
});

it.each([
  ['--recipe', `{"version":1,"settings":{"grain":${'['.repeat(9999)}`, /nested more than 16/],
  ['--recipe', ' '.repeat(17 * 2 ** 20), /limit of 16 MB/],
  ['--list', 'a\n'.repeat(500_001), /500,000 lines/],
])('refuses a file past its limit for %s', async (flag, content, cause) => {
  const folder = await folderWith('a.tif');
  put(join(folder, 'text'), content);
  expect(await copying(folder, `a.tif ${flag} text`)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(cause),
  });
});

it.runIf(isLinux)('runs within 8 GB of addresses, however many threads are asked for', async () => {
  const cwd = await folderWith('a.png');
  const command = [
    process.execPath,
    CLI,
    ...'denoise a.png --preset fast --sigma 12 --threads 16'.split(' '),
  ];
  const { ended } = start('sh', ['-c', 'ulimit -v 8000000; exec "$@"', 'sh', ...command], { cwd });
  expect(await ended).toMatchObject({ code: 0, stderr: expect.stringContaining('→') });
});
