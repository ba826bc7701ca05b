import type { Bitmap, Input } from '../protocol/index.ts';
import { AsyncCache } from '../engine/cache.ts';
import { OneAtATime } from './one-at-a-time.ts';
import type { OpenPicture } from './open-picture.ts';

interface Slot {
  readonly picture: Promise<OpenPicture>;
  users: number;
}

/** So that going back to the last picture is instant, and a long queue takes no more memory. */
const KEPT_PICTURES = 2;
const KEPT_THUMBNAILS = 300;

/** Keeps the last few pictures open, and closes the others once nothing is using them. */
export class Shelf {
  private readonly open: (id: number) => Promise<OpenPicture>;
  /** The most recently used comes last. */
  private readonly slots = new Map<number, Slot>();
  private readonly thumbnails = new AsyncCache<string, Bitmap>(KEPT_THUMBNAILS);
  private readonly glances = new OneAtATime();

  constructor(open: (id: number) => Promise<OpenPicture>) {
    this.open = open;
  }

  use<Result>(id: number, work: (picture: OpenPicture) => Result): Promise<Awaited<Result>> {
    const slot = this.slotFor(id);
    this.slots.delete(id);
    this.slots.set(id, slot);
    this.forget([...this.slots.keys()].slice(0, -KEPT_PICTURES));
    return this.lend(id, slot, work);
  }

  /** It pushes nothing off the shelf, and opens one file at a time. */
  thumbnail({ id, revision }: Input<'thumbnail'>, signal: AbortSignal): Promise<Bitmap> {
    const key = `${id} ${revision}`;
    return (
      this.thumbnails.peek(key) ??
      this.glances.run(async () => {
        const bitmap = await this.lend(id, this.slotFor(id), (picture) =>
          picture.thumbnail(signal),
        );
        return this.thumbnails.get(key, () => Promise.resolve(bitmap));
      }, signal)
    );
  }

  forget(ids: readonly number[] = [...this.slots.keys()]): void {
    for (const id of ids) {
      const slot = this.slots.get(id);
      this.slots.delete(id);
      if (slot?.users === 0) close(slot);
    }
  }

  private slotFor(id: number): Slot {
    return this.slots.get(id) ?? { picture: this.open(id), users: 0 };
  }

  private async lend<Result>(
    id: number,
    slot: Slot,
    work: (picture: OpenPicture) => Result,
  ): Promise<Awaited<Result>> {
    slot.users++;
    try {
      const picture = await slot.picture.catch((error: unknown) => {
        // It may have been still copying, so the next look tries again.
        this.slots.delete(id);
        throw error;
      });
      return await work(picture);
    } finally {
      if (--slot.users === 0 && this.slots.get(id) !== slot) close(slot);
    }
  }
}

function close({ picture }: Slot): void {
  picture.then(({ document }) => document.close()).catch(() => {});
}
