import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { type Matrix, Raster } from '../src/core/kernels/index.ts';
import type { Random } from '../src/core/random.ts';
import { openPicture } from '../src/formats/index.ts';
import type { Trained } from './weights-file.ts';

/** It is cut from the same photograph as Set12's starfish. */
const LEFT_OUT = 'test_020.png';

/** The grey PNGs of a folder, all of one size, as the frames of one raster. */
export async function readPictures(folder: string): Promise<Raster> {
  const names = readdirSync(folder).filter((name) => name.endsWith('.png') && name !== LEFT_OUT);
  let frames: Raster | undefined;
  for (const [z, name] of names.sort().entries()) {
    const picture = await openPicture(join(folder, name));
    const { width, height } = picture.layout;
    const samples = await picture.readPlane(0);
    await picture.close();
    frames ??= new Raster({ width, height, depth: names.length });
    if (width !== frames.width || samples.length !== width * frames.height) {
      throw new Error(`${name} is not grey, or not the size of the others.`);
    }
    for (let y = 0; y < height; y++)
      frames.row(y, z).set(samples.subarray(y * width, (y + 1) * width));
  }
  if (!frames) throw new Error(`There is no PNG in ${folder}.`);
  return frames;
}

export function randomPosition(frames: Raster, patch: number, random: Random): number {
  const [x, y] = [frames.width, frames.height].map((side) => random.below(side - patch + 1));
  return frames.position(x, y, random.below(frames.depth));
}

export function rowsOf(matrix: Matrix): Float32Array[] {
  const { values, rows, columns, stride } = matrix;
  return Array.from({ length: rows }, (_, row) =>
    values.slice(row * stride, row * stride + columns),
  );
}

/** Only an atom's direction counts, and eight bits of it are enough. */
export function storeAtoms(rows: readonly Float32Array[]): Trained['tensors'][string] {
  const values = rows.flatMap((row) => {
    const largest = Math.max(...row.map(Math.abs));
    return Array.from(row, (value) => Math.round((127 * value) / largest));
  });
  return { shape: [rows.length, rows[0].length], values: Float32Array.from(values), isHalf: true };
}
