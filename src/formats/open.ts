import { stat } from 'node:fs/promises';
import type { Series } from './image/format.ts';
import type { Picture } from './image/picture.ts';
import { checkPlaneIndex } from './image/samples.ts';
import { adviceFor } from './io/foreign.ts';
import { InputFile } from './io/input-file.ts';
import { damaged, explaining, FileProblem, systemError } from './io/problems.ts';
import { eitherOf } from './names.ts';
import { FORMATS } from './registry.ts';

const SIGNATURE_BYTES = 1024;

export interface OpenOptions {
  /** From 0. By default the first. */
  readonly series?: number;
}

interface Source {
  readonly series: readonly Series[];
  close(): Promise<void>;
}

async function readFile(file: InputFile): Promise<readonly Series[]> {
  const start = await file.read(0, Math.min(SIGNATURE_BYTES, file.size));
  for (const { reader } of FORMATS) {
    if (reader?.source === 'file' && (await reader.recognises(start, file)))
      return reader.read(file);
  }
  const names = FORMATS.filter(({ reader }) => reader?.source === 'file').map(({ name }) => name);
  throw adviceFor(start) ?? new FileProblem(`this is not a ${eitherOf(names)} picture.`);
}

async function readFolder(path: string): Promise<readonly Series[]> {
  for (const { reader } of FORMATS) {
    if (reader?.source === 'folder' && (await reader.recognises(path))) return reader.read(path);
  }
  throw systemError('EISDIR');
}

async function openSource(path: string): Promise<Source> {
  if ((await stat(path)).isDirectory())
    return { series: await readFolder(path), close: () => Promise.resolve() };
  const file = await InputFile.open(path);
  try {
    return { series: await readFile(file), close: () => file.close() };
  } catch (error) {
    await file.close();
    throw error;
  }
}

async function openSeries(path: string, source: Source, index: number): Promise<Picture> {
  const count = source.series.length;
  if (count === 0) throw damaged('it holds no image');
  const series = source.series[index] as Series | undefined;
  if (!series) throw new FileProblem(`it has ${count} series, and none is number ${index + 1}.`);
  const decoder = await series.open();
  const { layout, metadata, origin, files } = decoder;
  return {
    path,
    files,
    series: { index, count },
    layout,
    metadata: series.name ? { ...metadata, name: series.name } : metadata,
    origin,
    readPlane: (plane) =>
      explaining(path, 'read', () => {
        checkPlaneIndex(plane, layout);
        return decoder.readPlane(plane);
      }),
    close: () => source.close(),
  };
}

/** Reads no samples yet, but refuses a file that is cut short or beyond the limits. */
export function openPicture(path: string, { series = 0 }: OpenOptions = {}): Promise<Picture> {
  return explaining(path, 'read', async () => {
    const source = await openSource(path);
    try {
      return await openSeries(path, source, series);
    } catch (error) {
      await source.close();
      throw error;
    }
  });
}
