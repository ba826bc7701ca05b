import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Random } from '../../src/core/random.ts';
import { serialiseNpyHeader } from '../../src/formats/npy/header.ts';
import { kindred } from '../cli/support.ts';
import { distance, filesIn, put, readPlanes, scratch } from '../engine/support.ts';
import { table } from '../kernels/reference.ts';

// One side is odd, where a wrong centre shows.
const [height, width] = [40, 45];
const truth = table(height, width, (y, x) => {
  if (Math.hypot((x - 22) / 19, (y - 19) / 16) > 1) return 0;
  return 1e-6 * (Math.hypot(x - 15, y - 16) < 6 ? 200 : x > 28 ? 60 : 110 + y);
}).flat();

/** By the definition, of the image with a phase that drifts across it. */
const spectrum = table(height, width, (v, u) => {
  const sum = [0, 0];
  truth.forEach((value, at) => {
    const [x, y] = [(at % width) - (width >> 1), Math.floor(at / width) - (height >> 1)];
    const turns = ((u - (width >> 1)) * x) / width + ((v - (height >> 1)) * y) / height;
    const angle = 2 + x / 20 - 2 * Math.PI * turns;
    sum[0] += (value * Math.cos(angle)) / Math.sqrt(truth.length);
    sum[1] += (value * Math.sin(angle)) / Math.sqrt(truth.length);
  });
  return sum;
});

function npy(type, shape, numbers, isFortran = false) {
  const header = serialiseNpyHeader(type, shape).toString('latin1');
  const bytes = (type === '<c16' ? Float64Array : Float32Array).from(numbers).buffer;
  const text = isFortran ? header.replace('False', 'True ') : header;
  return Buffer.concat([Buffer.from(text, 'latin1'), Buffer.from(bytes)]);
}

async function reconstructed(content, ...flags) {
  const folder = scratch();
  put(join(folder, 'k.npy'), content);
  const run = await kindred(folder, ['reconstruct', 'k.npy', '--threads=1', ...flags]);
  const planes = run.code === 0 ? await readPlanes(join(folder, 'k-reconstructed.npy')) : [];
  return { ...run, planes, files: filesIn(folder) };
}

it("inverts whole slices, in Fortran's order too", async () => {
  const stack = table(width, height, (u, v) =>
    [1, 2, 0].map((gain) => spectrum[v][u].map((part) => gain * part)),
  );
  const { planes } = await reconstructed(npy('<c16', [3, height, width], stack.flat(3), true));
  [1, 2, 0].forEach((gain, slice) => {
    expect(
      distance(
        planes[slice],
        truth.map((value) => gain * value),
      ),
    ).toBeLessThan(1e-9);
  });
});

it.each(['frist', 'strollr'])('%s rebuilds a slice from a third of its k-space', async (method) => {
  const random = new Random(1);
  const isTaken = (v, u) => Math.hypot(v - 20, u - 22) < 5 || random.uniform() < 0.3;
  const part = table(height, width, (v, u) => (isTaken(v, u) ? spectrum[v][u] : [0, 0])).flat(2);
  // Zero filling's error is the energy that was not sampled.
  const missed = Math.SQRT2 * distance(part, spectrum.flat(2));
  const { planes } = await reconstructed(npy('<c8', [height, width], part), '--method', method);
  expect(distance(planes[0], truth)).toBeLessThan(0.25 * missed);
});

it.each([
  ['real numbers', npy('<f4', [16, 16], Array(256).fill(1)), 'must be complex64 or complex128'],
  ['another format', Buffer.from('II*\0'), 'must be a NumPy file'],
  ['one axis', npy('<c8', [2], [1, 2, 3, 4]), 'holds no slice'],
  ['a cut file', npy('<c8', [16, 16], [1, 2]), /ends|cut short/],
  ['NaN', npy('<c8', [16, 16], Array(512).fill(NaN)), 'holds NaN'],
  ['a wide slice', npy('<c8', [16, 1025], Array(32 * 1025).fill(1)), 'from 16 to 1024'],
])('refuses %s', async (_, content, message) => {
  const { code, stderr, files } = await reconstructed(content);
  expect([code, files]).toEqual([1, ['k.npy']]);
  expect(stderr).toMatch(message);
});
