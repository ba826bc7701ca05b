import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Random } from '../../src/core/random.ts';
import { createPicture, openPicture, type Samples, writePicture } from '../../src/formats/index.ts';

const SHARED_DATA = fileURLToPath(new URL('../../shared/data', import.meta.url));

/** A whole picture or stack in memory. */
export interface Image {
  readonly width: number;
  readonly height: number;
  /** Interleaved. */
  readonly planes: readonly Samples[];
}

/** A path as it is, or else one inside the folder of public test data. */
export function dataPath(name: string): string {
  const path = [name, join(process.env.KINDRED_DATA ?? SHARED_DATA, name)].find(existsSync);
  if (!path) throw new Error(`${name} was not found. See "Data" in docs/benchmarks.md.`);
  return path;
}

export async function readImage(path: string): Promise<Image> {
  const picture = await openPicture(path);
  const { width, height, planeCount } = picture.layout;
  const planes = await Promise.all(
    Array.from({ length: planeCount }, (_, i) => picture.readPlane(i)),
  );
  await picture.close();
  return { width, height, planes };
}

export async function writeImage({ width, height, planes }: Image, path: string): Promise<void> {
  await writePicture(createPicture({ width, height }, planes), path, { overwrite: true });
}

/** White Gaussian noise, neither rounded nor clipped. The same name always gets the same noise. */
export function withNoise(image: Image, sigma: number, name: string, seed = 1): Image {
  const random = new Random(seed, ...Buffer.from(name));
  const planes = image.planes.map((plane) =>
    Float32Array.from(plane, (value) => value + sigma * random.normal()),
  );
  return { ...image, planes };
}

export function toEightBits(image: Image): Image {
  return {
    ...image,
    planes: image.planes.map((plane) => new Uint8Array(new Uint8ClampedArray(plane).buffer)),
  };
}

/** The first plane, repeated or cut to a size. */
export function tiled(image: Image, width: number, height: number): Image {
  const [source] = image.planes;
  const channels = source.length / (image.width * image.height);
  const plane = new Float32Array(width * height * channels);
  for (let y = 0; y < height; y++) {
    const row = (y % image.height) * image.width * channels;
    for (let i = 0; i < width * channels; i++) {
      plane[y * width * channels + i] = source[row + (i % (image.width * channels))];
    }
  }
  return { width, height, planes: [plane] };
}
