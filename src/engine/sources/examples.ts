import { stat } from 'node:fs/promises';
import { KindredError } from '../../core/errors.ts';
import { SMALLEST_EXAMPLE } from '../../core/methods/learned/examples.ts';
import { measureRange, nominalRange } from '../../core/noise/measure/range.ts';
import type { Planes } from '../../core/image/planes.ts';
import { colourSamples, openPicture, splitName } from '../../formats/index.ts';
import { blame } from '../files/failures.ts';
import { CLEANED_SUFFIX } from '../files/names.ts';
import { findImages } from '../files/search.ts';
import { AsyncCache } from '../cache.ts';
import { versionOf } from '../files/version.ts';
import { asStored, drawingOf } from './drawing.ts';
import { limitsOf } from '../tiling/samples.ts';

interface Reading {
  /** That of the noisy picture. The examples are turned to lie over its stored samples. */
  readonly orientation?: number;
  /** Asked before anything is read. It gives the path to use, or refuses. */
  readonly admit?: (path: string) => Promise<string>;
}

/** They are all held in memory, at four bytes a pixel. */
const MOST_MEGAPIXELS = 128;
/** A batch of photographs has some upright and some on their side. */
const cache = new AsyncCache<string, Planes[]>(2);

/** The brightness of every picture under a folder, in shared memory. */
export async function loadExamples(folder: string, reading: Reading = {}): Promise<Planes[]> {
  const { orientation = 1, admit = (path) => Promise.resolve(path) } = reading;
  const paths = await Promise.all((await listPictures(await admit(folder))).map(admit));
  const versions = await Promise.all(paths.map(versionOf));
  return cache.get(JSON.stringify([orientation, paths, versions]), async () => {
    const pictures: Planes[] = [];
    let room = MOST_MEGAPIXELS * 1e6;
    for (const path of paths) {
      const picture = await readBrightness(path, { orientation, room });
      room -= picture.width * picture.height;
      pictures.push(picture);
    }
    return pictures;
  });
}

async function listPictures(folder: string): Promise<string[]> {
  const advice = 'Choose a folder of clean pictures.';
  const found = await stat(folder).catch(blame(folder, 'the examples cannot be read'));
  if (!found.isDirectory()) throw new KindredError(`${folder}: this is not a folder. ${advice}`);
  const inputs = (await findImages([folder])).filter(
    ({ path, passedOver }) => !passedOver && !splitName(path).stem.endsWith(CLEANED_SUFFIX),
  );
  if (inputs.length === 0) throw new KindredError(`${folder}: it holds no examples. ${advice}`);
  for (const { problem } of inputs) if (problem) throw new KindredError(problem);
  return inputs.map(({ path }) => path);
}

/** Of the first plane. `room` is how many pixels may still be held. */
async function readBrightness(
  path: string,
  { orientation, room }: { orientation: number; room: number },
): Promise<Planes> {
  const picture = await openPicture(path);
  try {
    const { layout } = picture;
    if (Math.min(layout.width, layout.height) < SMALLEST_EXAMPLE) {
      const rule = `an example must be at least ${SMALLEST_EXAMPLE} pixels each way`;
      throw new KindredError(`${path}: ${rule}, not ${layout.width}×${layout.height}.`);
    }
    if (layout.width * layout.height > room) {
      const problem = `with this one the examples exceed ${MOST_MEGAPIXELS} megapixels`;
      throw new KindredError(`${path}: ${problem}. Choose fewer, or crop them.`);
    }
    const colours = colourSamples(layout);
    const shown = drawingOf(layout, await picture.readPlane(0), (sum, one) => sum + one / colours);
    const drawing = asStored(shown, orientation);
    const { width, height } = drawing;
    const samples = new Float32Array(new SharedArrayBuffer(4 * width * height));
    for (let at = 0; at < samples.length; at++) {
      samples[at] = drawing.at(at % width, Math.floor(at / width));
    }
    const planes = { width, height, depth: 1, channels: [samples] };
    const { low, high } = nominalRange(limitsOf(layout)) ?? measureRange([planes], 0);
    for (let at = 0; at < samples.length; at++) {
      samples[at] = Number.isFinite(samples[at]) ? (255 * (samples[at] - low)) / (high - low) : 0;
    }
    return planes;
  } finally {
    await picture.close();
  }
}
