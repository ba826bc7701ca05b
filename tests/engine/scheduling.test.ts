import { setImmediate as tick } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { AsyncCache } from '../../src/engine/cache.ts';
import { Pace } from '../../src/engine/tiling/progress.ts';
import { allottedThreads } from '../../src/engine/workers/threads.ts';
import { Semaphore, Gate } from '../../src/engine/workers/waiting.ts';

describe('a semaphore', () => {
  it('goes by rank, then by arrival, past those who left or are paused', async () => {
    const semaphore = new Semaphore(1);
    const [served, leaving, gate] = [[], new AbortController(), new Gate()];
    const ask = (name, turn) =>
      semaphore.acquire(turn).then(
        (release) => (served.push(name), release()),
        () => served.push(`${name} left`),
      );
    const release = await semaphore.acquire({});
    void ask('paused', { rank: -2, gate });
    void ask('late', { rank: 1 });
    void ask('first', {});
    void ask('impatient', { signal: leaving.signal });
    void ask('second', {});
    void ask('urgent', { rank: -1 });
    gate.close();
    leaving.abort();
    await tick();
    release();
    await tick();
    expect(served).toEqual(['impatient left', 'urgent', 'first', 'second', 'late']);
    gate.open();
    await tick();
    expect(served.at(-1)).toBe('paused');
  });
});

describe('cached results', () => {
  it('drop the stalest, and failures', async () => {
    const cache = new AsyncCache(2);
    for (const key of ['a', 'b', 'a', 'c']) await cache.get(key, async () => key);
    expect([await cache.peek('a'), await cache.peek('b')]).toEqual(['a', undefined]);
    await expect(cache.get('d', () => Promise.reject(new Error('once')))).rejects.toThrow('once');
    expect(await cache.get('d', async () => 'again')).toBe('again');
  });
});

describe('the time left', () => {
  it('is not guessed at first, and leaves out the wait for the first work', () => {
    const pace = new Pace();
    expect(pace.progress(0, 10, 0)).toEqual({ fraction: 0 });
    expect(pace.progress(0, 10, 9000)).toEqual({ fraction: 0 });
    expect(pace.progress(2, 10, 11_000)).toEqual({ fraction: 0.2, secondsLeft: 8 });
  });

  it('follows a change of pace', () => {
    const pace = new Pace();
    let last;
    for (let second = 0; second <= 200; second++) {
      last = pace.progress(Math.min(10 * second, 900 + second), 1200, 1000 * second);
    }
    expect(last.secondsLeft).toBeCloseTo(100);
  });
});

describe('the number of threads', () => {
  const version2 = { '/proc/self/cgroup': '0::/pod/job\n' };
  const version1 = {
    '/proc/self/cgroup': '5:cpuset:/\n4:cpu,cpuacct:/docker/1\n',
    '/sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n',
  };
  it.each([
    ['the cores', {}, {}, 64],
    ["a Slurm task's", { SLURM_CPUS_PER_TASK: '4', SLURM_CPUS_ON_NODE: '8' }, {}, 4],
    ["a Slurm job's", { SLURM_CPUS_ON_NODE: '1' }, {}, 1],
    ['never more than the cores', { SLURM_CPUS_PER_TASK: '128' }, {}, 64],
    ['not nonsense', { SLURM_CPUS_PER_TASK: 'x' }, {}, 64],
    ['a quota', {}, { ...version2, '/sys/fs/cgroup/pod/job/cpu.max': '150000 100000\n' }, 2],
    ["a parent's quota", {}, { ...version2, '/sys/fs/cgroup/cpu.max': '300000 100000\n' }, 3],
    ['no quota', {}, { ...version2, '/sys/fs/cgroup/cpu.max': 'max 100000\n' }, 64],
    ['an old quota', {}, { ...version1, '/sys/fs/cgroup/cpu/cpu.cfs_quota_us': '50000\n' }, 1],
    ['no old quota', {}, { ...version1, '/sys/fs/cgroup/cpu/cpu.cfs_quota_us': '-1\n' }, 64],
  ])('is %s', (_, environment, files, threads) => {
    const readFile = (path) => files[path] ?? '';
    expect(allottedThreads({ cores: 64, environment, readFile })).toBe(threads);
  });
});
