import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { createPicture, writePicture } from '../src/formats/index.ts';
import { chooseParts } from './support/parts.ts';
import { CLI, inScratchFolder, timed } from './support/process.ts';
import { check } from './support/report.ts';

/** As a cluster might set them: 8 GB of addresses, and two minutes of CPU time. */
const CAPPED = ['-c', 'ulimit -v 8000000 -t 120; exec "$@"', 'capped', process.execPath, CLI];
const COPYING = ['--strength', '0', '--threads', '1'];
const USUAL = { files: 300, planes: 3000 };

/**
 * Under a cap on memory and time: how soon input past each stated limit is refused, and how the
 * bookkeeping grows with a list, a folder and a stack. The parts are `refusals` and `growth`.
 */
export async function run(args: string[]): Promise<void> {
  for (const part of chooseParts({ refusals, growth }, args)) await inScratchFolder(part);
}

async function writeTiny(path: string, planeCount = 1): Promise<string> {
  const plane = (index: number): Uint8Array => new Uint8Array(64).fill(index);
  await writePicture(createPicture({ width: 8, height: 8, planeCount }, plane), path);
  return path;
}

async function refusals(folder: string): Promise<void> {
  const image = await writeTiny(join(folder, 'a.png'));
  const put = (name: string, content: string | Buffer): string => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  const described = async (name: string, description: string): Promise<string> => {
    const picture = createPicture({ width: 8, height: 8 }, [new Uint8Array(64)], { description });
    await writePicture(picture, join(folder, name));
    return join(folder, name);
  };
  const vast = readFileSync(image);
  for (const at of [16, 20]) vast.writeUInt32BE(30_000, at);
  vast.writeUInt32BE(crc32(vast.subarray(12, 29)), 29);
  const ome = (inside: string): string =>
    `<?xml version="1.0"?><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06">${inside}</OME>`;
  const nested = `{"version":1,"settings":{"strength":${'['.repeat(1e6)}${']'.repeat(1e6)}}}`;

  const cases: Record<string, [cause: RegExp, ...args: string[]]> = {
    'A recipe of 100 MB': [/16 MB/, image, '--recipe', put('big.json', ' '.repeat(1e8))],
    'A recipe nested a million deep': [/16 deep/, image, '--recipe', put('deep.json', nested)],
    'An endless list': [/64 MB/, '--list', '/dev/zero'],
    'A list of five million lines': [/500,000/, '--list', put('long.txt', 'a.png\n'.repeat(5e6))],
    'A list that is one line of 50 MB': [/not a list/, '--list', put('wide.txt', 'a'.repeat(5e7))],
    'An image of 900 megapixels': [/500 megapixels/, put('vast.png', vast)],
    'OME-XML nested 100,000 deep': [
      /XML/,
      await described('deep.tif', ome('<a>'.repeat(1e5) + '</a>'.repeat(1e5))),
    ],
    'OME-XML of five million elements': [
      /XML/,
      await described('many.tif', ome('<a/>'.repeat(5e6))),
    ],
    'A stack of two million planes': [
      /million planes/,
      await described('tall.tif', 'ImageJ=1.54f\nimages=2000000\nslices=2000000\n'),
    ],
    'A kernel 1,000 pixels wide': [/129/, image, '--blur', 'box:1000'],
  };
  for (const [label, [cause, ...args]] of Object.entries(cases)) {
    const command = args.includes('--blur') ? 'repair' : 'denoise';
    const started = performance.now();
    const { status, stderr } = spawnSync('bash', [...CAPPED, command, ...args], {
      encoding: 'utf8',
    });
    const isRefused = (status === 1 || status === 2) && /^.*\n$/.test(stderr) && cause.test(stderr);
    if (!isRefused) console.log(`${label}: exit code ${status}. ${stderr.slice(0, 300)}`);
    const seconds = isRefused ? (performance.now() - started) / 1000 : Infinity;
    check(`${label}: seconds to refuse it`, seconds, { atMost: 5 });
  }
}

async function growth(folder: string): Promise<void> {
  const bytes = readFileSync(await writeTiny(join(folder, 'one.tif')));
  const output = join(folder, 'out');
  const cpuFor = (...args: string[]): number =>
    timed('bash', [...CAPPED, 'denoise', ...args, '-o', `${output}/`, ...COPYING]).cpu;
  const afresh = (...args: string[]): number => {
    rmSync(output, { recursive: true, force: true });
    return cpuFor(...args);
  };
  const timesFor = async (scale: number): Promise<Record<string, number>> => {
    const [files, list] = [join(folder, `${scale}`), join(folder, `${scale}.txt`)];
    const paths = Array.from({ length: scale * USUAL.files }, (_, at) => join(files, `${at}.tif`));
    mkdirSync(files);
    for (const path of paths) writeFileSync(path, bytes);
    writeFileSync(list, paths.join('\n'));
    return {
      [`a list of ${USUAL.files}`]: afresh('--list', list),
      [`a folder of ${USUAL.files}`]: afresh(files),
      'resuming that folder': cpuFor(files, '--resume'),
      [`a stack of ${USUAL.planes}`]: afresh(await writeTiny(`${files}.tif`, scale * USUAL.planes)),
    };
  };
  const [usual, tenfold] = [await timesFor(1), await timesFor(10)];
  for (const name of Object.keys(usual)) {
    check(`CPU time of ten times ${name}, over once`, tenfold[name] / usual[name], { atMost: 11 });
  }
}
