import { openPicture, writePicture } from '../../../src/formats/index.ts';
import { python } from '../support/outside.ts';

/** The series of each file, as its format's usual reader finds them. */
export function judge(...paths: string[]): ReturnType<typeof python>[] {
  return python('../instruments/judge.py', ...paths);
}

/** Every series of the file, with its planes. Each is also written to where `output` says. */
export async function readSeries(path: string, output?: (series: number) => string) {
  const all = [];
  for (let [series, count] = [0, 1]; series < count; series++) {
    const picture = await openPicture(path, { series });
    try {
      count = picture.series.count;
      const planes = [];
      while (planes.length < picture.layout.planeCount)
        planes.push(await picture.readPlane(planes.length));
      const result = output?.(series) ?? '';
      const warnings = result ? await writePicture(picture, result, { overwrite: true }) : [];
      all.push({ ...picture, planes, result, warnings });
    } finally {
      await picture.close();
    }
  }
  return all;
}

/** Such as `c2 z3`, fastest first. */
export function axesOf({
  layout,
}: {
  layout: { axes: readonly { name: string; size: number }[] };
}) {
  return layout.axes.map(({ name, size }) => name + size).join(' ');
}

export const counting = (length: number, first = 0) =>
  Uint16Array.from({ length }, (_, at) => first + at);
