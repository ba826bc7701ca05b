import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Size } from '../src/core/image/planes.ts';
import { Random } from '../src/core/random.ts';
import { createPicture, openPicture, type Picture, writePicture } from '../src/formats/index.ts';
import { bytesOf } from '../src/formats/image/samples.ts';
import { makeCzi, type SubblockSketch } from '../tests/formats/instruments/make-czi.ts';
import { chooseParts } from './support/parts.ts';
import { CLI, inScratchFolder, timed } from './support/process.ts';
import { check, note } from './support/report.ts';

const GIGABYTE = 1e9;
const PLANES = 200;
const FRAME = { width: 256, height: 256 };
const CALIBRATION = { pixelSize: { x: 0.108, y: 0.108, z: 0.3, unit: 'µm' }, frameInterval: 0.5 };

type Part = (folder: string, settings: readonly string[]) => Promise<void>;

const PARTS: Record<string, Part> = {
  '24mp': photograph({ width: 6000, height: 4000 }, 1),
  '100mp': photograph({ width: 12500, height: 8000 }, 2.5),
  planes: planes('.tif'),
  czi: planes('.czi', writeCzi),
  zarr: planes('.ome.zarr'),
  regions,
  '4gb': hugeStacks,
};

/**
 * The peak memory of the command line. Options: `--preset <name>`, `--threads <n>`, and the parts
 * to run: `24mp`, `100mp`, `planes`, `czi`, `zarr`, `regions`, and `4gb`, which needs 9 GB of disk.
 */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    options: {
      preset: { type: 'string', default: 'balanced' },
      threads: { type: 'string', default: '2' },
    },
    allowPositionals: true,
  });
  const settings = ['--preset', values.preset, '--threads', values.threads];
  for (const part of chooseParts(PARTS, positionals)) {
    await inScratchFolder((folder) => part(folder, settings));
  }
}

function photograph(size: Size, gigabytes: number): Part {
  return async (folder, settings) => {
    const input = join(folder, 'photograph.tif');
    await writePicture(createPicture(size, [noisyWaves(size, 3)]), input);
    const label = `Peak memory for ${(size.width * size.height) / 1e6} megapixels of 16-bit RGB, GB`;
    check(label, denoise(input, settings).peak, { atMost: gigabytes });
  };
}

function film(count: number): Picture {
  const axes = [{ name: 't', size: count }] as const;
  return createPicture({ ...FRAME, axes }, (index) => noisyWaves(FRAME, 1, index));
}

function writeCzi(count: number, path: string): void {
  function* subblocks(): Generator<SubblockSketch> {
    for (let T = 0; T < count; T++)
      yield {
        extents: { X: [0, FRAME.width], Y: [0, FRAME.height], T },
        pixels: noisyWaves(FRAME, 1, T),
      };
  }
  makeCzi(path, subblocks());
}

function planes(
  extension: string,
  write: (count: number, path: string) => unknown = (count, path) =>
    writePicture(film(count), path),
): Part {
  return async (folder, settings) => {
    const peaks: number[] = [];
    for (const count of [PLANES, 10 * PLANES]) {
      const input = join(folder, `${count}${extension}`);
      await write(count, input);
      const { peak } = denoise(input, settings);
      note(`Peak memory for ${count} planes of ${FRAME.width}² in ${extension}, GB`, peak);
      peaks.push(peak);
    }
    const label = `Memory of ${10 * PLANES} planes over ${PLANES}, in ${extension}`;
    check(label, peaks[1] / peaks[0], { atMost: 1.25 });
  };
}

/** A plane of an OME-Zarr that is too large to hold is cleaned region by region. */
async function regions(folder: string, settings: readonly string[]): Promise<void> {
  const peaks: number[] = [];
  for (const height of [4608, 4 * 4608]) {
    const size = { width: 8192, height };
    const input = join(folder, `${height}.ome.zarr`);
    await writePicture(createPicture(size, [noisyWaves(size, 1)]), input);
    const { peak } = denoise(input, settings);
    note(`Peak memory for ${size.width} × ${height} pixels in .ome.zarr, GB`, peak);
    peaks.push(peak);
  }
  check('Memory of four times the area over once', peaks[1] / peaks[0], { atMost: 1.25 });
}

/** Beyond 4 GB an ImageJ stack has a single directory, and an OME-TIFF becomes a BigTIFF. */
async function hugeStacks(folder: string): Promise<void> {
  const size = { width: 2048, height: 2048 };
  const axes = [
    { name: 'z', size: 20 },
    { name: 't', size: 26 },
  ] as const;
  const plane = noisyWaves(size, 1);
  const stack = createPicture({ ...size, axes }, (index) => plane.with(index, 0), CALIBRATION);
  for (const name of ['stack.tif', 'stack.ome.tif']) {
    const input = join(folder, name);
    await writePicture(stack, input);
    const { output, peak } = denoise(input, ['--strength', '0']);
    check(`Size of ${name}, GiB`, statSync(output).size / 2 ** 30, { atLeast: 4 });
    check(`Planes of ${name} that changed`, await countChanges(stack, output), { atMost: 0 }, 0);
    note(`Peak memory for ${name} at strength 0, GB`, peak);
    for (const path of [input, output]) rmSync(path);
  }
}

async function countChanges(original: Picture, path: string): Promise<number> {
  const copy = await openPicture(path);
  try {
    const [was, is] = [original, copy].map(({ layout, metadata }) =>
      JSON.stringify([layout.axes, metadata.pixelSize, metadata.frameInterval]),
    );
    if (is !== was) throw new Error(`The stack went in as ${was} and came back as ${is}.`);
    let changes = 0;
    for (let index = 0; index < original.layout.planeCount; index++) {
      const [before, after] = await Promise.all([original.readPlane(index), copy.readPlane(index)]);
      if (!bytesOf(before).equals(bytesOf(after))) changes++;
    }
    return changes;
  } finally {
    await copy.close();
  }
}

/** `peak` is the most resident memory that the process had, with all its threads, in GB. */
function denoise(input: string, options: readonly string[]): { output: string; peak: number } {
  const output = input.replace(/(\.ome)?\.\w+$/, '-clean$&').replace(/\.czi$/, '.ome.tif');
  const report = `${input}.peak`;
  // Threads run this too, and end before the main one.
  const probe = `import { writeFileSync } from 'node:fs';
    process.on('exit', () => writeFileSync(${JSON.stringify(report)}, String(process.resourceUsage().maxRSS)));`;
  const preload = ['--import', `data:text/javascript,${encodeURIComponent(probe)}`];
  timed(process.execPath, [...preload, CLI, 'denoise', input, '-o', output, ...options]);
  return { output, peak: (1024 * Number(readFileSync(report, 'utf8'))) / GIGABYTE };
}

/** Waves that drift with `frame`, under noise that grows with their brightness. */
function noisyWaves({ width, height }: Size, samplesPerPixel: number, frame = 0): Uint16Array {
  const random = new Random(frame);
  const samples = new Uint16Array(width * height * samplesPerPixel);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const level = 25_000 + 15_000 * Math.sin((x + frame) / 19) * Math.cos(y / 27);
      for (let sample = 0; sample < samplesPerPixel; sample++)
        samples[at++] = level + 2000 * sample + 10 * Math.sqrt(level) * random.normal();
    }
  }
  return samples;
}
