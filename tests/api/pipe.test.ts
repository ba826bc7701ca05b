// Protocol 1, as docs/pipe.md gives it. Other programs rely on every field here.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, it, onTestFinished } from 'vitest';
import { MessageReader } from '../../src/api/pipe/framing.ts';
import { CLI, kindred } from '../cli/support.ts';
import { paint } from '../engine/support.ts';

const plane = paint({ width: 72, height: 64 });
const array = { dtype: 'uint8', shape: [64, 72], axes: 'YX' };

async function connect() {
  const child = spawn(process.execPath, [CLI, 'pipe', '--protocol', '1', '--threads', '1']);
  onTestFinished(() => void child.kill('SIGKILL'));
  const [greeting] = await once(child.stdout, 'data');
  child.stdout.pause();
  expect(JSON.parse(greeting)).toEqual({ type: 'ready', protocol: 1, version: expect.any(String) });
  const reader = new MessageReader(child.stdout);
  const send = (message, bytes = '') => {
    child.stdin.write(`${JSON.stringify(message)}\n`);
    child.stdin.write(bytes);
  };
  const next = async () => {
    const message = await reader.next();
    return message.type === 'progress' ? next() : message;
  };
  return { child, reader, send, next };
}

it('asks for planes and gives the result, and outlives refusals and cancelling', async () => {
  const { child, reader, send, next } = await connect();
  const failure = (text) => ({
    id: 1,
    type: 'failed',
    usage: true,
    text: expect.stringContaining(text),
  });
  for (const [request, text] of [
    [{ type: 'polish' }, 'request.type'],
    [{ type: 'run' }, 'either an "array" or a "path"'],
    [{ type: 'run', array: { ...array, axes: 'XY' } }, 'must end in YX'],
    [{ type: 'run', array, options: { hot_pixels: 3 } }, 'options.hot_pixels'],
  ]) {
    send({ id: 1, ...request });
    expect(await next()).toEqual(failure(text));
  }

  const start = async () => {
    send({ id: 1, type: 'run', array, options: { preset: 'fast' } });
    let message = await next();
    if (message.type === 'result') {
      expect(message).toEqual({ id: 1, type: 'result', array });
      message = await next();
    }
    expect(message).toEqual({ id: 1, type: 'read', index: 0 });
  };
  await start();
  send({ id: 1, type: 'plane', index: 0, bytes: 3 }, 'abc');
  expect(await next()).toEqual(failure('has 3 bytes, and not 4608'));

  await start();
  send({ id: 1, type: 'cancel' });
  expect(await next()).toEqual({ id: 1, type: 'cancelled' });
  send({ id: 1, type: 'plane', index: 0, bytes: plane.length }, plane);

  await start();
  send({ id: 1, type: 'plane', index: 0, bytes: plane.length }, plane);
  let message = await next();
  if (message.type === 'result') message = await next();
  expect(message).toEqual({ id: 1, type: 'plane', index: 0, bytes: plane.length });
  const clean = new Uint8Array(plane.length);
  await reader.read(clean.length, clean);
  const roughness = (samples) =>
    samples.reduce((sum, value, at) => sum + Math.abs(value - samples[at ^ 1]), 0);
  expect(roughness(clean)).toBeLessThan(roughness(plane) / 3);
  expect(await next()).toEqual({ id: 1, type: 'done', warnings: [] });

  send({ id: 2, type: 'settings', command: 'denoise' });
  expect((await next()).settings).toContainEqual(
    expect.objectContaining({
      name: 'strength',
      kind: 'number',
      default: 1,
      min: 0,
      max: 2,
      main: true,
    }),
  );

  // In the middle of a plane.
  await start();
  send({ id: 1, type: 'plane', index: 0, bytes: plane.length }, 'abc');
  child.stdin.end();
  expect(await once(child, 'exit')).toEqual([0, null]);
});

it.each([
  [[], 'hello\n', '"hello" is not a message'],
  [['--protocol', '2'], '', 'speaks protocol 1, not 2'],
])('ends with a message, given %j and %j', async (flags, input, text) => {
  const { code, stderr } = await kindred('.', ['pipe', ...flags], { input });
  expect([code, stderr]).toEqual([1, expect.stringContaining(text)]);
});
