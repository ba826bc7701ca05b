import { readFileSync, statSync, truncateSync, utimesSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { filesIn, put, recipeWith, scratch, startEngine, writeNoisy } from './support.ts';

async function jobsFor(names, picture = {}) {
  const [inputs, outputs] = [scratch(), scratch()];
  const job = async (name) => ({
    input: await writeNoisy(join(inputs, name), picture),
    output: join(outputs, name),
    recipe: recipeWith(),
  });
  return { jobs: await Promise.all(names.map(job)), outputs };
}

describe('a batch', () => {
  it('follows the settings of each file', async () => {
    const { jobs } = await jobsFor(['a.tif', 'b.tif']);
    const batch = startEngine().createBatch();
    const reports = await Promise.all([
      batch.add(jobs[0]),
      batch.add({ ...jobs[1], recipe: recipeWith({ strength: 0 }) }),
    ]);
    expect(reports.map(({ settings }) => settings.strength)).toEqual([1, 0]);
    const isChanged = ({ input, output }) => !readFileSync(input).equals(readFileSync(output));
    expect(jobs.map(isChanged)).toEqual([true, false]);
  });

  it('does nothing while paused, and goes on past a cancelled file', async () => {
    const { jobs, outputs } = await jobsFor(['a.tif', 'b.tif', 'c.tif'], { width: 1100 });
    const [batch, unwanted] = [startEngine().createBatch(), new AbortController()];
    const reports = Promise.all([
      batch.add(jobs[0], { onProgress: ({ fraction }) => fraction === 0 && pauseOnce() }),
      batch.add(jobs[1], { signal: unwanted.signal }),
      batch.add(jobs[2]),
    ]);
    let pauseOnce = () => {
      pauseOnce = () => {};
      batch.pause();
    };
    await sleep(1500);
    expect(batch.progress()).toEqual({ fraction: 0 });
    unwanted.abort();
    batch.resume();
    expect((await reports).map(({ status }) => status)).toEqual(['done', 'cancelled', 'done']);
    expect(filesIn(outputs)).toEqual(['a.tif', 'c.tif']);
    expect(batch.progress().fraction).toBe(1);
  });

  it('can be cancelled while paused, and used again', async () => {
    const { jobs, outputs } = await jobsFor(['a.tif', 'b.tif']);
    const batch = startEngine().createBatch();
    batch.pause();
    const report = batch.add(jobs[0]);
    batch.cancel();
    expect((await report).status).toBe('cancelled');
    batch.resume();
    expect((await batch.add(jobs[1])).status).toBe('done');
    expect(filesIn(outputs)).toEqual(['b.tif']);
  });

  it.each(['tif', 'png', 'jpg'])('skips a whole %s, but no part of one', async (extension) => {
    const [job] = (await jobsFor([`a.${extension}`])).jobs;
    const batch = startEngine().createBatch();
    const resume = async () => (await batch.add({ ...job, ifExists: 'skip' })).status;
    expect([await resume(), await resume()]).toEqual(['done', 'skipped']);
    const whole = readFileSync(job.output);
    for (const share of [0.7, 0]) {
      truncateSync(job.output, Math.floor(statSync(job.output).size * share));
      expect(await resume()).toBe('done');
      expect(readFileSync(job.output).equals(whole)).toBe(true);
    }
  });

  it("neither skips nor replaces another picture under the result's name", async () => {
    const [job] = (await jobsFor(['a.tif'])).jobs;
    const other = readFileSync(await writeNoisy(job.output, { width: 9 }));
    const report = await startEngine()
      .createBatch()
      .add({ ...job, ifExists: 'skip' });
    expect(report.error).toMatch(/a different picture/);
    expect(readFileSync(job.output).equals(other)).toBe(true);
  });

  it("clears away what a kill on another machine left, but not a live job's file", async () => {
    const { jobs, outputs } = await jobsFor(['a.tif']);
    put(jobs[0].output, readFileSync(jobs[0].input));
    const [silent, beating] = ['a', 'b'].map((name) =>
      put(join(outputs, `.kindred-00000000-1-${name}.tmp`)),
    );
    utimesSync(silent, 0, 0);
    await startEngine()
      .createBatch()
      .add({ ...jobs[0], ifExists: 'skip' });
    expect(filesIn(outputs)).toEqual([basename(beating), 'a.tif']);
  });

  const obstacles = process.platform === 'linux' ? ['file', '/proc'] : ['file'];
  it.each(obstacles)('names an output whose folder cannot be made in %s', async (obstacle) => {
    const { jobs, outputs } = await jobsFor(['a.tif']);
    put(join(outputs, 'file'));
    const output = resolve(outputs, obstacle, 'deep', 'a.tif');
    const report = await startEngine()
      .createBatch()
      .add({ ...jobs[0], output });
    expect(report.status).toBe('failed');
    expect(report.error).toContain(`${output}: its folder cannot be made`);
  });
});
