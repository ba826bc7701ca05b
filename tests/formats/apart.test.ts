import { execFileSync } from 'node:child_process';
import { describe, expect, it, vi } from 'vitest';
import { apart } from '../../src/formats/codecs/apart.ts';
import { createSamples, openPicture, writePicture } from '../../src/formats/index.ts';
import { explainFileError } from '../../src/formats/io/problems.ts';
import { COMPRESSION } from '../../src/formats/metadata/tags.ts';
import {
  copy,
  craftTiff,
  readAll,
  sameBytes,
  samplePicture,
  scratchFolder,
  UINT16,
  UINT8,
} from './support/files.ts';
import * as tiffTasks from '../../src/formats/tiff/tasks.ts';

vi.mock('../../src/formats/tiff/tasks.ts', { spy: true });

const scratch = scratchFolder();

/** The processes that this test has started for codecs. */
function codecProcesses() {
  const list = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' });
  const rows = list.split('\n').map((row) => row.trim().split(/\s+/));
  return rows
    .filter(
      ([, parent, ...words]) => Number(parent) === process.pid && /codecs\.js/.test(words.join()),
    )
    .map(([id]) => Number(id));
}

describe.skipIf(process.platform === 'win32')("a codec's process", () => {
  /** Starts to read a file while its codec is held still, and then does `harm` to that. */
  async function readDespite(harm: (id: number) => void) {
    await writePicture(samplePicture(), scratch('a.png'), { overwrite: true });
    const picture = await openPicture(scratch('a.png'));
    const ids = codecProcesses();
    ids.forEach((id) => process.kill(id, 'SIGSTOP'));
    const reading = picture.readPlane(0).finally(picture.close);
    for (const id of ids) {
      harm(id);
      process.kill(id, 'SIGCONT');
    }
    return reading;
  }

  it.each([
    ['SIGUSR2', 'a.png: its codec stopped (SIGUSR2).'],
    ['SIGKILL', 'a.png: there is not enough memory for it.'],
  ])('that dies of %s fails one file, and no more', async (signal, message) => {
    await expect(readDespite((id) => process.kill(id, signal))).rejects.toThrow(message);
    expect((await readAll(scratch('a.png'))).planes).toEqual([await samplePicture().readPlane(0)]);
  });

  it('leaves Ctrl-C to its parent', async () => {
    expect(await readDespite((id) => process.kill(id, 'SIGINT'))).toHaveLength(24 * 16 * 3);
  });

  it('is stopped at once by a signal, however busy it is', async () => {
    await readAll(scratch('a.png'));
    codecProcesses().forEach((id) => process.kill(id, 'SIGSTOP'));
    const stop = new AbortController();
    const work = apart().measure(undefined, Buffer.alloc(8), { signal: stop.signal });
    stop.abort(new Error('enough'));
    await expect(work).rejects.toThrow('enough');
  });
});

it('codes a large LZW strip in another process, and a small one here', async () => {
  for (const [width, isHere] of [
    [2100, false],
    [21, true],
  ] as const) {
    vi.clearAllMocks();
    const picture = samplePicture({ width, height: 1024, samplesPerPixel: 1, sampleType: UINT16 });
    await craftTiff(scratch('strip.tif'), picture, {
      storage: { compression: COMPRESSION.lzw, predictor: 2 },
    });
    await copy(scratch('strip.tif'), scratch('strips.tif'));
    const [plane] = (await readAll(scratch('strips.tif'))).planes;
    expect(sameBytes(plane, await picture.readPlane(0))).toBe(true);
    const calls = [tiffTasks.compress, tiffTasks.decompress].map(
      (task) => vi.mocked(task).mock.calls.length > 0,
    );
    expect(calls).toEqual([isHere, isHere]);
  }
});

it("takes a plane of over 2 GiB without Electron's allocator", () => {
  const refuse = function () {
    throw new RangeError('Array buffer allocation failed');
  };
  vi.stubGlobal('SharedArrayBuffer', refuse);
  try {
    expect(createSamples(UINT8, 2 ** 31 + 1).length).toBe(2 ** 31 + 1);
  } finally {
    vi.unstubAllGlobals();
  }
});

it.each([
  'Array buffer allocation failed',
  'WebAssembly.Memory(): could not allocate memory',
  'Insufficient memory (case 4)',
])('calls "%s" a lack of memory', (words) =>
  expect(explainFileError(new Error(words), 'a.jpg', 'read').message).toMatch(
    /^a.jpg: there is not enough memory/,
  ),
);
