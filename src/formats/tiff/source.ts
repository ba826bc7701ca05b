import { plainPages, planeCountOf } from '../image/axes.ts';
import { checkPlaneCount } from '../image/limits.ts';
import { samplesInPlane } from '../image/samples.ts';
import type { InputFile } from '../io/input-file.ts';
import { cutShort } from '../io/problems.ts';
import type { Directory } from '../metadata/directory.ts';
import type { TiffStructure } from '../metadata/structure.ts';
import { TAG } from '../metadata/tags.ts';
import { type Chain, DECODING_TAGS, surveyChain } from './chain.ts';
import type { Positions, StackDescription } from './dialects/description.ts';
import { imageJFields, readImageJ } from './dialects/imagej.ts';
import { readMetaSeries } from './dialects/metaseries.ts';
import { readMicroManager } from './dialects/micro-manager.ts';
import { readOme } from './dialects/ome-read.ts';
import type { OmeXml } from './dialects/ome-xml.ts';
import { readScanImage, scanImageText } from './dialects/scanimage.ts';
import { readShape, shapeAxes } from './dialects/shaped.ts';
import { isContiguous, type Page, pageOf } from './page.ts';
import { contiguousExtents, dataEnd, pageBytes } from './storage.ts';

/** A TIFF whose pages have been counted and explained. */
export interface TiffSource {
  readonly file: InputFile;
  readonly structure: TiffStructure;
  /** The first plane's page, with all its tags. */
  readonly main: Page;
  readonly ome?: OmeXml;
  readonly stack: StackDescription;
  readonly isImageJ: boolean;
  /** Whether the planes follow the only directory's data, without directories of their own. */
  readonly isRun: boolean;
  /** Of each page's directory. In a run, all are the same. */
  readonly offsets: readonly number[];
  readonly positions: Positions;
  readonly isUncompressed: boolean;
}

/** The first directory, and where it leads. */
export interface Start {
  readonly directory: Directory;
  readonly next: number;
  readonly ome?: OmeXml;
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
  { file, structure, main, ome }: Pick<TiffSource, 'file' | 'structure' | 'main' | 'ome'>,
  first: Directory,
  { offsets, positions }: Chain,
): Promise<StackDescription> {
  const count = positions.length;
  const byOme = ome && readOme(ome, positions, main.samplesPerPixel);
  if (byOme && !byOme.isUnexplained) return byOme;
  if (first.has(TAG.microManager) && count > 1) {
    const stack = { file, structure, offsets: positions.map((position) => offsets[position]) };
    const described = await readMicroManager(stack, positions);
    if (described) return described;
  }
  if (byOme) return byOme;
  const fields = imageJFields(first);
  if (fields) return readImageJ(first, fields, count);
  const [description] = first.texts(TAG.description);
  const shape = readShape(description);
  const settings = scanImageText(first);
  if (settings && !shape?.letters) {
    const second = count > 1 ? await structure.read(offsets[positions[1]]) : undefined;
    return readScanImage(settings, [first, second?.directory], count);
  }
  const axes = shape ? shapeAxes(shape, count) : plainPages(count);
  return { axes, metadata: readMetaSeries(description) };
}

export async function openSource(
  file: InputFile,
  structure: TiffStructure,
  start: Start,
): Promise<TiffSource> {
  const { directory: first, ome } = start;
  const isImageJ = imageJFields(first) !== undefined;
  const length = runLength(file, structure, start);
  const chain = length
    ? {
        offsets: Array<number>(length).fill(structure.firstOffset),
        positions: Array.from({ length }, (_, at) => at),
        isUncompressed: true,
      }
    : await surveyChain(structure, file, {
        described: isImageJ || ome !== undefined,
        mayLinkToEnd: isStreamed(first),
      });
  const [position] = chain.positions;
  const directory =
    position === 0 ? first : (await structure.read(chain.offsets[position])).directory;
  const main = pageOf(directory, file.size);
  if (dataEnd(main) > file.size) throw cutShort('in plane 1');
  const stack = await describeStack({ file, structure, main, ome }, first, chain);
  const inOrder = { length: planeCountOf(stack.axes) };
  return {
    file,
    structure,
    main,
    ome,
    stack,
    isImageJ,
    isRun: length !== undefined,
    isUncompressed: chain.isUncompressed,
    offsets: chain.offsets,
    positions: stack.positions ?? Array.from(inOrder, (_, index) => chain.positions.at(index)),
  };
}

/** Whether a microscope wrote this file page by page, with records of its own in between. */
export function isStreamed(first: Directory): boolean {
  return first.has(TAG.microManager) || scanImageText(first) !== undefined;
}

export async function pageAt(source: TiffSource, position: number): Promise<Page> {
  const { file, structure, main, offsets } = source;
  if (source.isRun)
    return { ...main, ...contiguousExtents(main, main.offsets[0] + position * pageBytes(main)) };
  const { directory } = await structure.read(offsets[position], { only: PLANE_TAGS });
  return pageOf(directory, file.size);
}

/** The pages that are planes. */
export function planePages({ positions }: { readonly positions: Positions }): number[] {
  return positions.filter((position) => position !== undefined);
}
