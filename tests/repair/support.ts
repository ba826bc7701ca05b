import { join } from 'node:path';
import { chooseRecipe } from '../../src/engine/index.ts';
import { openIn, readPlanes, scratch, startEngine, writePlanes } from '../engine/support.ts';

/** Writes planes in a new folder. */
export function file(name, layout, ...planes) {
  return writePlanes(join(scratch(), name), layout, planes);
}

export function maskOf({ width, height }, isMissing) {
  return Uint8Array.from({ length: width * height }, (_, at) =>
    isMissing(at % width, Math.floor(at / width)) ? 255 : 0,
  );
}

export async function planned(path, values) {
  const recipe = await chooseRecipe('repair', { values, spell: ({ name }) => name });
  return (await openIn(startEngine(), path)).render(recipe);
}

export async function repaired(path, values) {
  const output = join(scratch(), 'repaired.tif');
  const { warnings } = await (await planned(path, values)).save(output);
  const planes = await readPlanes(output);
  return { planes, plane: planes[0], warnings };
}
