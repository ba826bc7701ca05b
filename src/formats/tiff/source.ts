import { basename } from 'node:path';
import { plainPages } from '../image/axes.ts';
import { checkPlaneCount } from '../image/limits.ts';
import { samplesInPlane } from '../image/samples.ts';
import type { InputFile } from '../io/input-file.ts';
import { cutShort } from '../io/problems.ts';
import type { Directory } from '../metadata/directory.ts';
import type { TiffStructure } from '../metadata/structure.ts';
import { TAG } from '../metadata/tags.ts';
import { type Chain, DECODING_TAGS, surveyChain } from './chain.ts';
import { imageJFields, readImageJ } from './dialects/imagej.ts';
import type { OmeDescription } from './dialects/ome-read.ts';
import { isOmeXml } from './dialects/ome-write.ts';
import { readShape, shapeAxes } from './dialects/shaped.ts';
import { isContiguous, type Page, pageOf } from './page.ts';
import { contiguousExtents, dataEnd, pageBytes } from './storage.ts';

/** A TIFF whose pages have been counted and explained. */
export interface TiffSource {
  readonly file: InputFile;
  readonly structure: TiffStructure;
  /** The first plane's page, with all its tags. */
  readonly main: Page;
  readonly stack: OmeDescription;
  readonly isImageJ: boolean;
  /** Whether the planes follow the only directory's data, without directories of their own. */
  readonly isRun: boolean;
  /** Of each page's directory. In a run, all are the same. */
  readonly offsets: readonly number[];
  /** The page of each plane. */
  readonly positions: readonly number[];
}

/** The first directory, and where it leads. */
export interface Start {
  readonly directory: Directory;
  readonly next: number;
}

const PLANE_TAGS = new Set([...DECODING_TAGS, TAG.colourMap]);

/** ImageJ, tifffile and MetaMorph can state more planes than the file has directories. */
function statedPlaneCount(directory: Directory, page: Page): number {
  const shape = readShape(directory.texts(TAG.description)[0]);
  const count = shape?.isTruncated
    ? shape.sizes.reduce((product, size) => product * size, 1) / samplesInPlane(page)
    : (directory.find(TAG.metaMorphPlanes)?.count ?? Number(imageJFields(directory)?.images));
  checkPlaneCount(count);
  return Number.isInteger(count) ? count : 1;
}

/** The number of planes, if they all hang on the first directory. */
function runLength(
  file: InputFile,
  structure: TiffStructure,
  { directory, next }: Start,
): number | undefined {
  if (!imageJFields(directory) && next !== 0) return undefined;
  const page = pageOf(directory, file.size);
  const count = statedPlaneCount(directory, page);
  if (count <= 1 || !isContiguous(page) || (next !== 0 && next < file.size)) return undefined;

  const [start] = page.offsets;
  const isDirectoryLast = structure.firstOffset > start;
  const room = ((isDirectoryLast ? structure.firstOffset : file.size) - start) / pageBytes(page);
  if (room >= count) return next === 0 ? count : undefined;
  // A plane that was taken out of a stack often keeps the stack's description.
  const isOnePlane = next === 0 && (isDirectoryLast ? room < 2 : (room - 1) * pageBytes(page) < 16);
  if (isOnePlane) return undefined;
  throw cutShort(`in plane ${Math.max(Math.floor(room), 0) + 1} of ${count}`);
}

async function describeStack(
  first: Directory,
  main: Page,
  { positions }: Chain,
  path: string,
): Promise<OmeDescription> {
  const descriptions = first.texts(TAG.description);
  const xml = descriptions.find(isOmeXml);
  if (xml) {
    const { readOme } = await import('./dialects/ome-read.ts');
    return readOme(xml, {
      positions,
      samplesPerPixel: main.samplesPerPixel,
      fileName: basename(path),
    });
  }
  const fields = imageJFields(first);
  if (fields) return readImageJ(first, fields, positions.length);
  const shape = readShape(descriptions[0]);
  return { axes: shape ? shapeAxes(shape, positions.length) : plainPages(positions.length) };
}

export async function openSource(
  file: InputFile,
  structure: TiffStructure,
  start: Start,
): Promise<TiffSource> {
  const { directory: first } = start;
  const isImageJ = imageJFields(first) !== undefined;
  const described = isImageJ || first.texts(TAG.description).some(isOmeXml);
  const length = runLength(file, structure, start);
  const chain = length
    ? {
        offsets: Array<number>(length).fill(structure.firstOffset),
        positions: Array.from({ length }, (_, at) => at),
      }
    : await surveyChain(structure, file, described);
  const [position] = chain.positions;
  const directory =
    position === 0 ? first : (await structure.read(chain.offsets[position])).directory;
  const main = pageOf(directory, file.size);
  if (dataEnd(main) > file.size) throw cutShort('in plane 1');
  const stack = await describeStack(first, main, chain, file.path);
  return {
    file,
    structure,
    main,
    stack,
    isImageJ,
    isRun: length !== undefined,
    offsets: chain.offsets,
    positions: stack.positions ?? chain.positions,
  };
}

export async function pageOfPlane(source: TiffSource, index: number): Promise<Page> {
  const { file, structure, main, offsets, positions } = source;
  if (source.isRun)
    return { ...main, ...contiguousExtents(main, main.offsets[0] + index * pageBytes(main)) };
  const { directory } = await structure.read(offsets[positions[index]], { only: PLANE_TAGS });
  return pageOf(directory, file.size);
}
