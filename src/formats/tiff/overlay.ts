import { basename } from 'node:path';
import type { Encoder, Order } from '../image/format.ts';
import type { AtomicFile } from '../io/atomic-file.ts';
import { padToEven } from '../io/bytes.ts';
import { explaining } from '../io/problems.ts';
import { fieldBytes } from '../metadata/structure.ts';
import { MAX_LONG, packUints, PHOTOMETRIC, readUint, TAG } from '../metadata/tags.ts';
import { BAND_BYTES, encodePage } from './chunks.ts';
import { withOmeFileNames } from './dialects/ome-rename.ts';
import { isCopyable, METAMORPH_TAGS } from './metadata.ts';
import { renamingFor, warnOfWhatIsLeft } from './replica.ts';
import { isStreamed, pageAt, type TiffSource } from './source.ts';

/** Room for the names in an OME description to grow. */
const GROWTH = 4;

/**
 * Micro-Manager, ScanImage and MetaMorph keep records that point at fixed places in the file, and
 * their readers count on those. So the result is the source, with new samples in the old places.
 */
export function canOverlay({ file, structure, main, stack, isUncompressed }: TiffSource): boolean {
  const { directory } = main;
  const descriptions = directory.texts(TAG.description).join('').length;
  return (
    isUncompressed &&
    (isStreamed(directory) || METAMORPH_TAGS.some((code) => directory.has(code))) &&
    (directory.number(TAG.photometric) !== PHOTOMETRIC.palette ||
      stack.metadata?.dialect !== undefined) &&
    directory.number(TAG.fillOrder) !== 2 &&
    directory.without(...METAMORPH_TAGS).tags.every(isCopyable) &&
    // An NDTiff is read through its index, which names the source.
    stack.metadata?.dialect !== 'ndtiff' &&
    (structure.flavour.big || file.size + GROWTH * descriptions < MAX_LONG)
  );
}

/** Puts a description with new file names after the end, and points the first directory at it. */
async function rename(source: TiffSource, result: AtomicFile, order: Order): Promise<void> {
  const { file, structure } = source;
  const { directory } = await structure.read(structure.firstOffset);
  const renamed = withOmeFileNames(directory, renamingFor(source, basename(result.path), order));
  const at = renamed.tags.findIndex((tag, index) => tag !== directory.tags[index]);
  if (at < 0) return;
  const { littleEndian } = structure.flavour;
  const field = fieldBytes(structure.flavour);
  const word = async (offset: number, length: number): Promise<number> =>
    readUint(await file.read(offset, length), 0, length, littleEndian);
  let entry = structure.firstOffset + field.count;
  while ((await word(entry + 4 + field.offset, field.offset)) !== directory.tags[at].offset)
    entry += field.entry;
  const { bytes } = renamed.tags[at];
  const end = padToEven(file.size);
  await result.write(bytes, end);
  await result.write(packUints([bytes.length, end], field.offset, littleEndian), entry + 4);
}

export function overlay(source: TiffSource, result: AtomicFile, order: Order): Encoder {
  const { file, positions } = source;
  const written: { start: number; end: number }[] = [];
  const reading = <T>(work: () => Promise<T>): Promise<T> => explaining(file.path, 'read', work);
  warnOfWhatIsLeft(source, basename(result.path), order);
  return {
    async writePlane(index, samples) {
      const position = positions[index];
      if (position === undefined) return;
      const page = await reading(() => pageAt(source, position));
      let chunk = 0;
      for await (const bytes of encodePage(samples, page)) {
        const start = page.offsets[chunk++];
        await result.write(bytes, start);
        written.push({ start, end: start + bytes.length });
      }
    },
    async finish() {
      written.sort((a, b) => a.start - b.start).push({ start: file.size, end: file.size });
      let copied = 0;
      for (const { start, end } of written) {
        for (let at = copied; at < start; at += BAND_BYTES) {
          order.signal?.throwIfAborted();
          const length = Math.min(BAND_BYTES, start - at);
          await result.write(await reading(() => file.read(at, length)), at);
        }
        copied = Math.max(copied, end);
      }
      await rename(source, result, order);
    },
  };
}
