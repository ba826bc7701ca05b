import { Random } from '../../../src/core/random.ts';
import { createPicture, openPicture, writePicture } from '../../../src/formats/index.ts';
import type { LayoutSketch, Metadata } from '../../../src/formats/index.ts';

export const PHOTO = { width: 240, height: 160 };
export const STACK = { width: 96, height: 80, c: 2, z: 3, t: 4 };
export const PHOTO_SIGMA = 2500;

/** Gradients, a disc and bars, in 16-bit RGB. */
export function cleanPhoto({ width, height } = PHOTO): Uint16Array {
  const samples = new Uint16Array(3 * width * height);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const disc = Math.hypot((x % 240) - 150, (y % 160) - 70) < 40 ? 16000 : 0;
      const bars = y % 160 > 125 && x % 24 < 12 ? 9000 : 0;
      samples[at++] = 14000 + (20000 * x) / width + disc;
      samples[at++] = 16000 + (18000 * y) / height + bars;
      samples[at++] = 36000 - disc + bars;
    }
  }
  return samples;
}

export async function writePhoto(path: string, size = PHOTO): Promise<void> {
  const random = new Random(1);
  const noisy = cleanPhoto(size).map((value) => value + PHOTO_SIGMA * random.normal());
  await writePicture(createPicture(size, [noisy]), path);
}

/** Each plane's background says where in the stack it is. */
export function stackLevel({ c, z, t }: Record<'c' | 'z' | 't', number>): number {
  return 1000 + 4000 * c + 1000 * z + 200 * t;
}

/** An ImageJ hyperstack with a red channel and a green one, and a bright square in each plane. */
export async function writeStack(path: string): Promise<void> {
  const { width, height, c: channels, z: depth } = STACK;
  const plane = (index: number): Uint16Array => {
    const [c, rest] = [index % channels, Math.floor(index / channels)];
    const level = stackLevel({ c, z: rest % depth, t: Math.floor(rest / depth) });
    const random = new Random(index);
    return Uint16Array.from({ length: width * height }, (_, pixel) => {
      const isSquare = Math.abs((pixel % width) - 60) < 8 && Math.abs(pixel / width - 48) < 8;
      return level + (isSquare ? 2000 : 0) + 20 * random.normal();
    });
  };
  const lut = (primary: number): Uint8Array =>
    Uint8Array.from({ length: 768 }, (_, at) => (at >> 8 === primary ? at & 255 : 0));
  const axes = (['c', 'z', 't'] as const).map((name) => ({ name, size: STACK[name] }));
  const picture = createPicture({ width, height, axes }, plane, {
    dialect: 'imagej',
    pixelSize: { x: 0.108, y: 0.108, z: 0.5, unit: 'micron' },
    frameInterval: 2,
    channels: [
      { name: 'Actin', lut: lut(0), displayRange: [0, 10200] },
      { name: '<img src=x>', lut: lut(1), displayRange: [0, 10200] },
    ],
  });
  await writePicture(picture, path);
}

/** A small 8-bit picture whose pixels are given by a function. */
export async function writeDrawing(
  path: string,
  drawing: LayoutSketch & { pixel: (x: number, y: number) => number[] },
  metadata?: Partial<Metadata>,
): Promise<void> {
  const { pixel, ...layout } = drawing;
  const { width, height } = layout;
  const pixels = Array.from({ length: width * height }, (_, at) =>
    pixel(at % width, Math.floor(at / width)),
  );
  await writePicture(createPicture(layout, [Uint8Array.from(pixels.flat())], metadata), path);
}

export async function readSamples(path: string, plane = 0): Promise<number[]> {
  const picture = await openPicture(path);
  try {
    return [...(await picture.readPlane(plane))];
  } finally {
    await picture.close();
  }
}

export function rmsDifference(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += (a[index] - b[index]) ** 2;
  return Math.sqrt(sum / a.length);
}
