import { writeFileSync } from 'node:fs';
import { type Camera, photograph } from '../../bench/support/cameras.ts';
import { develop } from '../../src/core/raw/develop.ts';
import { readAll } from '../formats/support/files.ts';
import { python } from '../formats/support/outside.ts';

/** Patches of colour under fine stripes, with a dark corner. */
export function colourfulScene(width = 150, height = 110) {
  const colours = [
    [180, 70, 60],
    [70, 150, 80],
    [70, 90, 180],
    [20, 20, 20],
  ];
  const plane = new Uint8Array(3 * width * height).map((_, at) => {
    const [x, y] = [Math.floor(at / 3) % width, Math.floor(at / 3 / width)];
    const colour = colours[Number(x > width / 2) + 2 * Number(y > height / 2)];
    return colour[at % 3] * (1 + 0.15 * Math.sin(0.9 * x + 0.4 * y));
  });
  return { width, height, planes: [plane] };
}

export function takePhotograph(path: string, camera: Camera = {}, scene = colourfulScene()) {
  writeFileSync(path, photograph(scene, camera));
  return path;
}

/** Our own development, in 8-bit levels. */
export async function developed(path: string) {
  const { layout, planes } = await readAll(path);
  return Float32Array.from(develop(planes[0], layout.sensor!), (value) => value / 257);
}

/** LibRaw's development of each, by way of a TIFF. */
export function developWithLibRaw(paths: string[], output: (at: number) => string) {
  python('../../../bench/support/develop.py', ...paths.flatMap((path, at) => [path, output(at)]));
  return Promise.all(paths.map((_, at) => readAll(output(at))));
}

export function psnrOf(result: ArrayLike<number>, truth: ArrayLike<number>) {
  let sum = 0;
  for (let at = 0; at < truth.length; at++) sum += (result[at] - truth[at]) ** 2;
  return 10 * Math.log10((255 ** 2 * truth.length) / sum);
}

/** Of red, green and blue, in 8-bit levels. */
export function meanColour(samples: Uint8Array | Uint16Array | ArrayLike<number>) {
  const sums = [0, 0, 0];
  for (let at = 0; at < samples.length; at++) sums[at % 3] += samples[at];
  return sums.map((sum) => (3 * sum) / samples.length / (samples instanceof Uint16Array ? 257 : 1));
}

export const greatestDifference = (a: number[], b: number[]) =>
  Math.max(...a.map((value, at) => Math.abs(value - b[at])));
