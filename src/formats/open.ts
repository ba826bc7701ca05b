import { stat } from 'node:fs/promises';
import type { Series } from './image/format.ts';
import type { Layout, Picture } from './image/picture.ts';
import { checkPlaneIndex } from './image/samples.ts';
import { adviceFor } from './io/foreign.ts';
import { InputFile } from './io/input-file.ts';
import { damaged, explaining, FileProblem, systemError } from './io/problems.ts';
import { eitherOf, folderReaderOf } from './names.ts';
import { readKSpace } from './npy/k-space.ts';
import { FORMATS } from './registry.ts';

const SIGNATURE_BYTES = 1024;

export interface OpenOptions {
  /** From 0. By default the first, or all of an OME-TIFF's if they are alike. */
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
  throw (
    adviceFor(start) ??
    new FileProblem(`this is not an image that Kindred reads: ${eitherOf(names)}.`)
  );
}

async function readFolder(path: string): Promise<readonly Series[]> {
  const reader = await folderReaderOf(path);
  if (!reader) throw systemError('EISDIR');
  return reader.read(path);
}

async function openSource(path: string, read = readFile): Promise<Source> {
  if ((await stat(path)).isDirectory())
    return { series: await readFolder(path), close: () => Promise.resolve() };
  const file = await InputFile.open(path);
  try {
    return { series: await read(file), close: () => file.close() };
  } catch (error) {
    await file.close();
    throw error;
  }
}

async function withSource<T>(
  path: string,
  work: (source: Source) => Promise<T>,
  read?: typeof readFile,
): Promise<T> {
  return explaining(path, 'read', async () => {
    const source = await openSource(path, read);
    try {
      if (source.series.length === 0) throw damaged('it holds no image');
      return await work(source);
    } catch (error) {
      await source.close();
      throw error;
    }
  });
}

/** Those that a number chooses from. */
async function numberedSeries({ series }: Source): Promise<readonly Series[]> {
  const images = await series[0].images?.();
  return images?.length ? images : series;
}

export interface Contents {
  readonly series: readonly Pick<Series, 'name' | 'set'>[];
  /** Whether the file opens as one picture, unless a series is chosen. */
  readonly isOnePicture: boolean;
  /** Whether that picture holds series that are better cleaned one by one. */
  readonly isMixed: boolean;
}

/** Quick, since no series is opened. */
export function listSeries(path: string): Promise<Contents> {
  return withSource(path, async (source) => {
    const series = (await numberedSeries(source)).map(({ name, set }) => ({ name, set }));
    await source.close();
    return {
      series,
      isOnePicture: source.series.length === 1,
      isMixed: !!source.series[0].isMixed,
    };
  });
}

/** Reads no samples yet, but refuses a file that is cut short or beyond the limits. */
export function openPicture(path: string, { series }: OpenOptions = {}): Promise<Picture> {
  return withSource(path, (source) => pictureIn(source, path, series));
}

/** A complex array, which is no picture to any job but MRI's. */
export function openKSpace(path: string): Promise<Picture> {
  return withSource(path, (source) => pictureIn(source, path), readKSpace);
}

async function pictureIn(source: Source, path: string, chosen?: number): Promise<Picture> {
  const all = chosen === undefined ? source.series : await numberedSeries(source);
  const [index, count] = [chosen ?? 0, all.length];
  const series = all[index] as Series | undefined;
  if (!series) throw new FileProblem(`it has ${count} series, and none is number ${index + 1}.`);
  const decoder = await series.open();
  const { layout, metadata, origin, files, planesOf, readRegion } = decoder;
  return {
    path,
    files,
    planesOf,
    series: { index, count },
    layout,
    metadata: series.name ? { ...metadata, name: series.name } : metadata,
    origin,
    readPlane: (plane) =>
      explaining(path, 'read', () => {
        checkPlaneIndex(plane, layout);
        return decoder.readPlane(plane);
      }),
    readRegion:
      readRegion && ((plane, rect) => explaining(path, 'read', () => readRegion(plane, rect))),
    close: () => source.close(),
  };
}

export interface SeriesSummary {
  readonly name?: string;
  /** Unless it has a `problem`, which is a whole message. */
  readonly layout?: Layout;
  readonly problem?: string;
  /** Of a set: its files, and whether the file that was asked about is one of them. */
  readonly files?: readonly string[];
  readonly isOwn?: boolean;
}

/** Like `listSeries`, but it opens each. */
export function summariseSeries(path: string): Promise<SeriesSummary[]> {
  return withSource(path, async (source) => {
    const summaries: SeriesSummary[] = [];
    for (const series of await numberedSeries(source)) {
      const found = await explaining(path, 'read', () => series.open()).then(
        ({ layout }) => ({ layout }),
        (error: Error) => ({ problem: error.message }),
      );
      const files = series.set?.files;
      summaries.push({ name: series.name, ...found, files, isOwn: files?.includes(path) });
    }
    await source.close();
    return summaries;
  });
}
