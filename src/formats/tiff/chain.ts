import { checkPlaneCount } from '../image/limits.ts';
import type { InputFile } from '../io/input-file.ts';
import { cutShort, damaged, unlessDamaged } from '../io/problems.ts';
import type { Directory } from '../metadata/directory.ts';
import type { TiffStructure } from '../metadata/structure.ts';
import { COMPRESSION, TAG } from '../metadata/tags.ts';
import { pageOf } from './page.ts';
import { extentsOf, STORAGE_TAGS } from './storage-tags.ts';
import { dataEnd } from './storage.ts';

/** All that decoding a page needs. */
export const DECODING_TAGS: ReadonlySet<number> = new Set([
  ...STORAGE_TAGS,
  TAG.subfileType,
  TAG.photometric,
  TAG.imageDepth,
  TAG.jpegTables,
]);

/** Reduced copies and masks. */
export function isThumbnail(directory: Directory): boolean {
  return ((directory.number(TAG.subfileType) ?? 0) & 0b101) !== 0;
}

/**
 * Each page in turn, with only its `DECODING_TAGS`. A microscope that stops early leaves a link to
 * the page that would have come next, which `mayLinkToEnd` allows.
 */
export async function* listPages(
  structure: TiffStructure,
  mayLinkToEnd = false,
): AsyncGenerator<{ offset: number; directory: Directory }> {
  const seen = new Set<number>();
  for (let offset = structure.firstOffset; offset !== 0;) {
    if (seen.has(offset)) throw damaged('its pages run in a loop');
    if (mayLinkToEnd && offset === structure.size) return;
    if (offset >= structure.size) throw cutShort(`after plane ${seen.size}`);
    // LSM files have a thumbnail for each page.
    checkPlaneCount(seen.add(offset).size / 2);
    const { directory, next } = await structure.read(offset, { only: DECODING_TAGS });
    // A few writers end the chain with an empty directory.
    if (directory.tags.length === 0 && seen.size > 1) return;
    yield { offset, directory };
    offset = next;
  }
}

export interface Chain {
  /** Of every page's directory. */
  readonly offsets: readonly number[];
  /** The pages that are the picture's planes. The rest have another size or type. */
  readonly positions: readonly number[];
  readonly isUncompressed: boolean;
}

interface Kind {
  readonly area: number;
  readonly positions: number[];
  /** The first page that we cannot decode. */
  faulty?: Directory;
}

const KIND_TAGS = [TAG.width, TAG.height, TAG.samplesPerPixel, TAG.bitsPerSample, TAG.sampleFormat];

/**
 * Looks at every page, so that a file that is cut short is refused before any work is done.
 * In a `described` file the first page is the picture; in any other, the largest is.
 */
export async function surveyChain(
  structure: TiffStructure,
  file: InputFile,
  { described, mayLinkToEnd }: { described: boolean; mayLinkToEnd: boolean },
): Promise<Chain> {
  const offsets: number[] = [];
  const kinds = new Map<string, Kind>();
  let isUncompressed = true;
  for await (const { offset, directory } of listPages(structure, mayLinkToEnd)) {
    const page = await unlessDamaged(() => pageOf(directory, file.size));
    isUncompressed &&= page?.compression === COMPRESSION.none;
    const [width, height, ...type] = [...KIND_TAGS, ...(described ? [] : [TAG.photometric])].map(
      (code) => directory.number(code) ?? 1,
    );
    const area =
      isThumbnail(directory) && !(described && offsets.length === 0) ? 0 : width * height;
    const key = [area, width, height, ...type].join();
    const kind = kinds.get(key) ?? { area, positions: [] };
    kinds.set(key, kind);
    checkPlaneCount(kind.positions.push(offsets.push(offset) - 1));
    if (!page) kind.faulty ??= directory;
    if (dataEnd(page ?? extentsOf(directory)) > file.size) {
      // A header that is beyond the limits is the better explanation.
      if (offsets.length === 1) pageOf(directory, file.size);
      throw cutShort(`in plane ${offsets.length}`);
    }
  }
  const main = [...kinds.values()].reduce((best, kind) =>
    !described && kind.area > best.area ? kind : best,
  );
  if (main.faulty) pageOf(main.faulty, file.size);
  return { offsets, positions: main.positions, isUncompressed };
}
