import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { jobScript } from '../../src/cli/job-script.ts';
import { filesIn, put, scratch, writeNoisy } from '../engine/support.ts';
import { lacksSlurm, startCluster } from './cluster.ts';
import { contentsOf, kindred, start } from './support.ts';

describe.skipIf(process.platform === 'win32')('kindred slurm', () => {
  it('keeps any name as data in its script', () => {
    const unit = fc.constantFrom(...'\'"`$()\\;&|*?~!#%- \t\r\nañ', '$(exit)', '\n#SBATCH -x');
    const holds = (inputs) => {
      const command = ['printf', '%s\\0'];
      const script = jobScript({ tasks: 3, directives: {}, folder: '/', command, inputs });
      const env = { ...process.env, SLURM_ARRAY_TASK_ID: '2' };
      const { stdout } = spawnSync('sh', ['-c', script], { env, encoding: 'utf8' });
      expect(stdout.split('\0')).toEqual(['--shard=2/3', '--', ...inputs, '']);
      expect(script).not.toContain('\r\n');
    };
    fc.assert(fc.property(fc.array(fc.string({ unit })), holds), { seed: 1, numRuns: 60 });
  });

  it.each([
    ['a.tif', 2, /--tasks/],
    ['a.tif --tasks 2 --time soon', 2, /--time/],
    ['a.tif --tasks 2 --partition a\nb', 2, /--partition/],
    ['a.tif x/a.tif --tasks 2 -o out', 2, /would both be saved/],
    ['a.tif --tasks 2 --script a.tif --overwrite', 2, /name of an image/],
    ['--tasks 2 --list -', 2, /standard input/],
    ['a.tif --tasks 2', 1, /sbatch cannot be run here/],
  ])('submits nothing for %j', async (line, code, cause) => {
    const folder = scratch();
    await writeNoisy(join(folder, 'a.tif'));
    const result = await kindred(folder, ['slurm', ...line.split(' ')], { env: { PATH: folder } });
    expect(result).toEqual({ code, stdout: '', stderr: expect.stringMatching(cause) });
  });

  it('writes a script that can start again from its top, for an array that Slurm allows', async () => {
    const folder = scratch();
    await writeNoisy(join(folder, 'a.tif'));
    chmodSync(put(join(folder, 'scontrol'), '#!/bin/sh\necho "MaxArraySize   = 2"'), 0o755);
    const line = 'slurm a.tif --tasks 5000 --strength 0 --dry-run --script s.sh';
    const { stderr } = await kindred(folder, line.split(' '), { env: { PATH: folder } });
    expect(stderr).toMatch(/MaxArraySize of 2 allows 1 task/);
    expect(readFileSync(join(folder, 's.sh'), 'utf8')).toContain('--array=1-1\n');
    const run = () =>
      start('sh', ['s.sh'], { cwd: folder, env: { SLURM_ARRAY_TASK_ID: '1' } }).ended;
    expect([await run(), await run()]).toMatchObject([
      { code: 0, stderr: expect.stringContaining('→') },
      { code: 0, stderr: 'a.tif: already done.\n' },
    ]);
  });

  it.skipIf(lacksSlurm).each(["cañón 細胞 #1 'x'", '50%j'])(
    'in %j runs three real tasks, which give the files of a local run',
    async (name) => {
      const { env, ask } = await startCluster();
      const folder = join(scratch(), name);
      const odd = ['-a.tif', "it's $(touch lost) `x`.tif", 'two\r\n#SBATCH --hold\nlines.tif'];
      const names = [...odd, 'night/t1.tif', 'night/t2.png', 'night/deep/t3.tif'];
      for (const [seed, name] of names.entries()) await writeNoisy(join(folder, name), { seed });
      const request = ['--sigma', '12', '--grain', '0.1', '--json', '--', 'night', ...odd];
      const limits = '--tasks 3 --threads 1 --partition imaging --time 5 --memory 900M'.split(' ');

      const submitted = await kindred(folder, ['slurm', ...limits, '-o', 'far', ...request], {
        env,
      });
      expect(submitted).toMatchObject({ code: 0, stdout: expect.stringMatching(/^\d+\n$/) });
      const tasks = () =>
        ask('squeue', '--states=all', '--array', '--noheader', '--format=%T %l %m %c');
      const haveEnded = async () => !/PENDING|RUNNING|COMPLETING/.test(await tasks());
      await vi.waitUntil(haveEnded, { timeout: 90_000, interval: 300 });
      expect(await tasks()).toBe('COMPLETED 5:00 900M 1\n'.repeat(3));

      await kindred(folder, ['denoise', '-o', 'near', ...request]);
      expect(filesIn(join(folder, 'far'))).toHaveLength(6);
      expect(contentsOf(join(folder, 'far'))).toEqual(contentsOf(join(folder, 'near')));
      expect(filesIn(folder).filter((name) => /^kindred-1-\d\.log$/.test(name))).toHaveLength(3);
    },
  );
});
