import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { filesIn, put, scratch, writeNoisy } from '../engine/support.ts';
import { contentsOf, kindred, PATIENTLY, startKindred } from './support.ts';

async function folderWith(names, picture = {}) {
  const folder = scratch();
  for (const [seed, name] of names.entries()) {
    await writeNoisy(join(folder, 'in', name), { ...picture, seed });
  }
  return folder;
}

const series = (length) => Array.from({ length }, (_, index) => `t${index}.tif`);

describe('a batch', () => {
  it('names its failures, and goes on', async () => {
    const good = ['a.jpg', 'b.png', 'c.tif', 'deep/d.tif', 'deep/er/e.TIF'];
    const folder = await folderWith(good);
    put(join(folder, 'in/cut.tif'), readFileSync(join(folder, 'in/c.tif')).subarray(0, 900));
    for (const name of ['empty.png', '._a.jpg', 'desktop.ini']) put(join(folder, 'in', name));
    const { code, stdout, stderr } = await kindred(folder, [
      'denoise',
      'in',
      '-o',
      'out',
      '--json',
    ]);
    expect(code).toBe(1);
    expect(filesIn(join(folder, 'out'))).toEqual(good);
    const failures = JSON.parse(stdout).filter(({ status }) => status !== 'done');
    expect(failures.map(({ input }) => input)).toEqual([
      join('in', 'cut.tif'),
      join('in', 'empty.png'),
    ]);
    for (const { input, error } of failures) {
      expect(error).toContain(input);
      expect(stderr).toContain(error);
    }
    expect(stderr).toMatch(/7 files: 5 cleaned, 2 failed\.\n$/);
  });

  it('killed and resumed gives the files of an unbroken run', async () => {
    const folder = await folderWith(series(16), { width: 96, height: 96 });
    const out = join(folder, 'out');
    const results = () => filesIn(out).filter((name) => !name.startsWith('.'));
    const { child, ended } = startKindred(folder, ['denoise', 'in', '-o', 'out', '--threads', '1']);
    await vi.waitUntil(() => existsSync(out) && results().length > 0, PATIENTLY);
    child.kill('SIGKILL');
    await ended;
    const survivors = results().length;
    expect(survivors).toBeLessThan(16);

    const { code, stderr } = await kindred(folder, ['denoise', 'in', '-o', 'out', '--resume']);
    expect([code, stderr]).toEqual([0, expect.stringContaining(`, ${survivors} already done`)]);
    await kindred(folder, ['denoise', 'in', '-o', 'whole']);
    expect(contentsOf(out)).toEqual(contentsOf(join(folder, 'whole')));
  });

  it.each([[[]], [['-o', 'in/out']]])(
    'in shards passes over its results, with %j',
    async (output) => {
      const folder = await folderWith(series(7));
      const cleaned = [];
      for (const shard of ['1/3', '2/3', '3/3']) {
        const args = ['denoise', 'in', '--strength', '0', '--json', '--shard', shard, ...output];
        const { code, stdout } = await kindred(folder, args);
        expect(code).toBe(0);
        cleaned.push(...JSON.parse(stdout).map(({ input }) => input));
      }
      expect(cleaned.sort()).toEqual(series(7).map((name) => join('in', name)));
    },
  );

  it('says nothing of its own housekeeping', async () => {
    // Enough planes for the workers to collect some, and constant, so that they take no time.
    const picture = { width: 1100, height: 1100, type: Float32Array, sigma: 0, level: () => 1 };
    const folder = await folderWith(series(4), picture);
    const { code, stderr } = await kindred(folder, ['denoise', 'in', '--threads', '1']);
    expect(code).toBe(0);
    expect(stderr.split('\n').filter((line) => !line.startsWith('in'))).toEqual([
      '4 files: 4 cleaned.',
      '',
    ]);
  });

  it('takes a list from standard input, beside its arguments', async () => {
    const folder = await folderWith(series(3));
    const args = ['denoise', 'in/t0.tif', '--list', '-', '--strength', '0', '-o', 'out'];
    await kindred(folder, args, { input: '"in/t2.tif"\r\n\r\n' });
    expect(filesIn(join(folder, 'out'))).toEqual(['t0.tif', 't2.tif']);
  });
});
