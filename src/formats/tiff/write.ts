import { basename } from 'node:path';
import type { Encoder, Order } from '../image/format.ts';
import type { Samples } from '../image/picture.ts';
import type { AtomicFile } from '../io/atomic-file.ts';
import type { Directory, Tag } from '../metadata/directory.ts';
import {
  anchoredMakerNote,
  BIG_HEADER_BYTES,
  placeKey,
  serialiseDirectory,
  serialiseHeader,
  sizeBound,
  Space,
} from '../metadata/serialise.ts';
import { COMPRESSION, MAX_LONG } from '../metadata/tags.ts';
import { BAND_BYTES, encodePage } from './chunks.ts';
import { planAnew, type TiffParts, type TiffPlan } from './plan.ts';
import { planePages } from './source.ts';
import { withExtents, withStorage } from './storage-tags.ts';
import { contiguousExtents, dataEnd, type Extents, inStripsOf, pageBytes } from './storage.ts';

const DIRECTORY_BATCH_BYTES = 2 ** 16;

/**
 * The samples are written as they come, and the directories last. Only then is it known whether
 * the file must be a BigTIFF, for whose longer header there is always room.
 */
class TiffEncoder implements Encoder {
  /** Of the pages that are not in the uncompressed block, by position. */
  private readonly extents = new Map<number, Extents>();
  /** The place of each plane among the others, by position. Readers of runs expect that order. */
  private readonly slots: Map<number, number>;
  /** Where the values lie that may not move. */
  private readonly anchors = new Map<string, number>();
  private space = new Space(BIG_HEADER_BYTES);
  /** Room before the samples for the first directory, where a run of planes needs it. */
  private front?: number;
  private blockStart = 0;

  constructor(
    private readonly file: AtomicFile,
    private readonly plan: TiffPlan,
    private readonly signal?: AbortSignal,
  ) {
    const pages = planePages(plan).sort((a, b) => a - b);
    this.slots = new Map(pages.map((position, slot) => [position, slot]));
  }

  private get isCompressed(): boolean {
    return this.plan.storage.compression !== COMPRESSION.none;
  }

  async begin(): Promise<void> {
    const { storage, directories } = this.plan;
    const note = anchoredMakerNote(await this.plan.tagsAt(planePages(this.plan)[0]));
    if (note) {
      await this.file.write(note.bytes, note.offset);
      this.anchors.set(placeKey(note), note.offset);
      this.space = new Space(BIG_HEADER_BYTES, note);
    }
    if (directories !== 'all')
      this.front = this.space.take(sizeBound(await this.directoryAt(0, true)));
    if (!this.isCompressed) this.blockStart = this.space.take(this.slots.size * pageBytes(storage));
  }

  async writePlane(index: number, samples: Samples): Promise<void> {
    const { storage, positions } = this.plan;
    const position = positions[index];
    if (position === undefined) return;
    if (this.isCompressed) return this.append(position, encodePage(samples, storage));
    let offset = this.blockOffset(position);
    for await (const band of encodePage(samples, inStripsOf(BAND_BYTES, storage))) {
      await this.file.write(band, offset);
      offset += band.length;
    }
  }

  async finish(): Promise<void> {
    const { plan } = this;
    for (let position = 0; position < plan.pageCount; position++) {
      this.signal?.throwIfAborted();
      if (!this.slots.has(position)) await this.append(position, plan.copyAt?.(position) ?? []);
    }
    const count = plan.directories === 'first' ? 1 : plan.pageCount;
    if (!plan.big && (await this.writeDirectories(count, false))) return;
    if (!plan.big && plan.directories === 'under-4-gb' && (await this.writeDirectories(1, false)))
      return;
    await this.writeDirectories(count, true);
  }

  private blockOffset(position: number): number {
    return this.blockStart + (this.slots.get(position) ?? 0) * pageBytes(this.plan.storage);
  }

  private async append(position: number, chunks: AsyncIterable<Uint8Array> | []): Promise<void> {
    const extents = { offsets: [] as number[], byteCounts: [] as number[] };
    for await (const chunk of chunks) {
      const offset = this.space.take(chunk.length);
      extents.offsets.push(offset);
      extents.byteCounts.push(chunk.length);
      await this.file.write(chunk, offset);
    }
    this.extents.set(position, extents);
  }

  private extentsAt(position: number): Extents {
    return (
      this.extents.get(position) ?? contiguousExtents(this.plan.storage, this.blockOffset(position))
    );
  }

  private async directoryAt(position: number, big: boolean): Promise<Directory> {
    const tags = await this.plan.tagsAt(position);
    const stated = this.slots.has(position) ? withStorage(tags, this.plan.storage) : tags;
    return withExtents(stated, this.extentsAt(position), big);
  }

  /** Returns false if they are out of a classic TIFF's reach. */
  private async writeDirectories(count: number, big: boolean): Promise<boolean> {
    const flavour = { littleEndian: this.plan.storage.littleEndian, big };
    const limit = big ? Infinity : MAX_LONG;
    const start = this.space.passAnchor();
    const placed = new Map(this.anchors);
    const share = (tag: Tag, offset: number): void => {
      if (tag.offset !== undefined) placed.set(placeKey(tag), offset);
    };

    let end = start;
    // Directories are small, and a write for each would take most of the time.
    const waiting: Buffer[] = [];
    let flushed = start;
    for (let position = 0; position < count; position++) {
      this.signal?.throwIfAborted();
      if (dataEnd(this.extentsAt(position)) > limit) return false;
      const directory = await this.directoryAt(position, big);
      const front = position === 0 ? this.front : undefined;
      const isLast = position === count - 1;
      if ((front === undefined || !isLast) && end + sizeBound(directory) > limit) return false;
      const next = isLast ? 0 : front && start;
      const offset = front ?? end;
      const bytes = serialiseDirectory(directory, {
        flavour,
        offset,
        next,
        placed,
        onPlace: position === 0 ? share : undefined,
      });
      if (front !== undefined) {
        await this.file.write(bytes, front);
        continue;
      }
      waiting.push(bytes);
      end += bytes.length;
      if (isLast || end - flushed >= DIRECTORY_BATCH_BYTES) {
        await this.file.write(Buffer.concat(waiting.splice(0)), flushed);
        flushed = end;
      }
    }
    await this.file.write(serialiseHeader(flavour, this.front ?? start), 0);
    return true;
  }
}

export async function encodeTiff(file: AtomicFile, order: Order<TiffParts>): Promise<Encoder> {
  if (order.origin.parts?.overlay) return order.origin.parts.overlay(file, order);
  const fileName = basename(file.path);
  const encoder = new TiffEncoder(
    file,
    order.origin.parts?.plan(fileName, order) ?? (await planAnew(fileName, order)),
    order.signal,
  );
  await encoder.begin();
  return encoder;
}
