import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { KindredError } from '../../../src/core/errors.ts';
import { writePicture } from '../../../src/formats/index.ts';
import { samplePicture, scratchFolder, UINT16 } from '../support/files.ts';
import { makeCzi, zstandardFrame } from './make-czi.ts';
import { makeDeltaVision } from './make-deltavision.ts';
import { makeLif } from './make-lif.ts';
import { depthLoop, makeNd2, type Nd2Sketch, positionLoop, timeLoop } from './make-nd2.ts';
import { counting, readSeries } from './support.ts';

const scratch = scratchFolder();

const nd2 = (sketch: Partial<Nd2Sketch>) => (path: string) =>
  makeNd2(path, {
    width: 3,
    height: 2,
    channels: ['a', 'b'],
    frames: Array.from({ length: 8 }, () => counting(12)),
    loops: [timeLoop(2), positionLoop('A', 'B'), depthLoop(2, 1)],
    ...sketch,
  });

const array = (path: string) =>
  writePicture(
    samplePicture({ width: 6, height: 5, samplesPerPixel: 1, sampleType: UINT16, planeCount: 2 }),
    path,
  );

const MAKERS: Record<string, (path: string) => unknown> = {
  'a.czi': (path) =>
    makeCzi(
      path,
      [0, 1, 2].map((M) => ({
        extents: { X: [3 * M, 4], Y: [0, 2], C: 0, T: M >> 1, M },
        ...(M
          ? { pixels: zstandardFrame(Buffer.alloc(16, M)), compression: 5 }
          : { pixels: counting(8) }),
      })),
    ),
  'plain.nd2': nd2({}),
  'compressed.nd2': nd2({ compression: 0 }),
  'old.nd2': nd2({ version: 2 }),
  'a.lif': (path) =>
    makeLif(path, [
      {
        name: 'a',
        dimensions: [
          [1, 4, 1],
          [2, 3, 4],
          [5, 2, 24],
        ],
        channels: [{ offset: 0 }, { offset: 12 }],
        bytes: new Uint8Array(48),
      },
    ]),
  'a.dv': (path) => makeDeltaVision(path, 0),
  'a.mrc': array,
  'a.fits': array,
  'a.npy': array,
};

it.each(Object.keys(MAKERS))(
  '%s, cut or altered, gives a result or our own error',
  async (name) => {
    await MAKERS[name](scratch(name));
    const whole = readFileSync(scratch(name));
    const anywhere = fc.noBias(fc.nat(whole.length - 1));
    // Most of a header is padding, so the bytes that say something are chosen more often.
    const telling = [...whole.keys()].filter((at) => whole[at] !== 0 && whole[at] !== 0x20);
    const near = fc.tuple(fc.noBias(fc.constantFrom(...telling)), fc.nat(3));
    const place = fc.oneof(
      anywhere,
      near.map(([at, step]) => Math.min(at + step, whole.length - 1)),
    );
    const byte = fc.oneof(fc.constantFrom(0, 1, 0x2d, 0x39, 0x65, 0x7f, 0x80, 0xff), fc.nat(255));
    const altered = fc
      .array(fc.tuple(place, byte), { minLength: 1, maxLength: 3 })
      .map((all) =>
        all.reduce((bytes, [at, to]) => bytes.fill(to, at, at + 1), Buffer.from(whole)),
      );
    const cut = anywhere.map((length) => whole.subarray(0, length));
    const output = scratch(/mrc|fits|npy/.test(name) ? `from-${name}` : 'from.ome.tif');

    const survives = fc.asyncProperty(fc.oneof(cut, altered, altered, altered), async (bytes) => {
      writeFileSync(scratch(`damaged-${name}`), bytes);
      const before = process.memoryUsage().arrayBuffers;
      try {
        const series = await readSeries(scratch(`damaged-${name}`), () => output);
        expect(series[0].planes.length * series[0].planes[0].length).toBeLessThan(1e6);
      } catch (error) {
        if (!(error instanceof KindredError)) throw error;
        expect(error.message).toMatch(/^.*(damaged|from)[-\w.]+: .*\.$/);
      }
      expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(50e6);
    });
    await fc.assert(survives, { seed: 5, numRuns: 50, endOnFailure: true });
  },
);
