import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Random } from '../src/core/random.ts';
import { createPicture, writePicture } from '../src/formats/index.ts';
import { chooseParts } from './support/parts.ts';
import { inScratchFolder, kindred, type Timing } from './support/process.ts';
import { check, note } from './support/report.ts';
import { median } from './support/scores.ts';

const FILES = 200;
const PLANES = 48;
const SMALL = 128;
const LARGE = 4896;

/**
 * How the engine scales with threads, files and planes. Wall-clock ratios need two quiet cores.
 * Options: `--preset <name>`, and the parts to run: `threads`, `files`, `planes`.
 */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    options: { preset: { type: 'string', default: 'balanced' } },
    allowPositionals: true,
  });
  for (const part of chooseParts<Part>({ threads, files, planes }, positionals)) {
    await inScratchFolder((folder) =>
      part(folder, (input, threads = 2) => {
        const options = ['--preset', values.preset, '--threads', String(threads), '--overwrite'];
        return kindred('denoise', input, '-o', join(folder, 'clean'), ...options);
      }),
    );
  }
}

type Denoise = (input: string, threads?: number) => Timing;
type Part = (folder: string, denoise: Denoise) => Promise<void>;

async function threads(folder: string, denoise: Denoise): Promise<void> {
  const picture = await writeNoisy(join(folder, 'large.tif'), { side: LARGE });
  const runs = [1, 2, 3].map(() => ({ one: denoise(picture, 1), two: denoise(picture, 2) }));
  const speed = median(runs.map(({ one, two }) => one.wall / two.wall));
  check(`Speed of two threads over one, ${LARGE}²`, speed, { atLeast: 1.8 });
  // Idle cores are the engine's fault. More CPU time for the same work may be the machine's.
  note('Cores kept busy by two threads', median(runs.map(({ two }) => two.cpu / two.wall)));
  note('CPU time of two threads over one', median(runs.map(({ one, two }) => two.cpu / one.cpu)));
}

async function files(folder: string, denoise: Denoise): Promise<void> {
  const timeFor = async (count: number): Promise<Timing> => {
    const batch = join(folder, String(count));
    mkdirSync(batch);
    for (let seed = 0; seed < count; seed++) {
      await writeNoisy(join(batch, `${seed}.${seed % 2 ? 'png' : 'tif'}`), { side: SMALL, seed });
    }
    return denoise(batch);
  };
  const few = await timeFor(FILES);
  const busy = (100 * few.cpu) / (2 * few.wall);
  check(`Use of two cores by ${FILES} files of ${SMALL}², %`, busy, { atLeast: 85 }, 1);
  compare(`${10 * FILES} files over ${FILES}`, await timeFor(10 * FILES), few);
}

async function planes(folder: string, denoise: Denoise): Promise<void> {
  const timeFor = async (planeCount: number): Promise<Timing> =>
    denoise(await writeNoisy(join(folder, `${planeCount}.tif`), { side: SMALL, planeCount }));
  compare(
    `${10 * PLANES} planes over ${PLANES}`,
    await timeFor(10 * PLANES),
    await timeFor(PLANES),
  );
}

function compare(label: string, many: Timing, few: Timing): void {
  check(`Time of ${label}`, many.wall / few.wall, { atMost: 11 });
  note(`CPU time of ${label}`, many.cpu / few.cpu);
}

/** Drifting waves and blocks under noise of σ 12, in 8-bit grey. */
async function writeNoisy(
  path: string,
  { side, planeCount = 1, seed = 0 }: { side: number; planeCount?: number; seed?: number },
): Promise<string> {
  const plane = (index: number): Uint8Array => {
    const random = new Random(seed, index);
    return new Uint8Array(side * side).map((_, at) => {
      const [x, y] = [(at % side) + index + seed, Math.floor(at / side)];
      const level = 110 + 50 * Math.sin(x / 9) * Math.cos(y / 13) + 30 * (((x ^ y) >> 5) & 1);
      return Math.max(level + 12 * random.normal(), 0);
    });
  };
  await writePicture(createPicture({ width: side, height: side, planeCount }, plane), path);
  return path;
}
