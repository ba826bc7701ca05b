import type { Point, Rect } from '../geometry.ts';
import type { Channels, Raster } from './raster.ts';
import { allocate, integers, roundUp, scoped, wasm } from './runtime.ts';

export interface Search {
  /** The side of a patch, at least 4. */
  readonly patch: number;
  /** Patches in a group, the reference among them. */
  readonly count: number;
  /** The side of the square of candidates. A multiple of 8 wastes nothing. */
  readonly window: number;
  /** Compare every other pixel only, which is enough on a guide without noise. */
  readonly sparse?: boolean;
  /** In a stack: how many frames to search on each side, and in what window. */
  readonly across?: { readonly frames: number; readonly window: number };
  /** Search the window in every other frame, and not in the reference's own. */
  readonly isElsewhere?: boolean;
}

/** A patch's top left corner. */
export interface Place {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

/** The positions of a group's patches, nearest first. The first is the reference. */
export class Matches {
  readonly pointer: number;

  constructor(readonly count: number) {
    this.pointer = allocate(count);
  }

  position(index: number): number {
    return integers[this.pointer / 4 + index];
  }

  setPosition(index: number, position: number): void {
    integers[this.pointer / 4 + index] = position;
  }
}

/** The room that the list of a window's patches needs. */
const roomFor = (width: number, height = width): number => roundUp(width, 8) * roundUp(height, 4);

/** Finds the patches nearest to a reference, by squared distance over all the guide's channels. */
export class Matcher {
  private readonly shape: Raster;
  private readonly positions: number;
  private readonly distances: number;
  private readonly keys: number;
  /** Bytes listed so far for the current reference. */
  private listed = 0;

  constructor(
    private readonly guide: Channels,
    private readonly search: Search,
  ) {
    const { window, across, isElsewhere } = search;
    const windows = isElsewhere ? guide[0].depth - 1 : 1;
    const capacity =
      windows * roomFor(window) + (across ? 2 * across.frames * roomFor(across.window) : 0);
    this.shape = guide[0];
    this.positions = allocate(capacity);
    this.distances = allocate(capacity);
    this.keys = allocate(capacity + 4);
  }

  /** Where there are too few candidates, the reference is repeated. */
  find({ x, y, z }: Place, matches: Matches): Matches {
    const { positions, distances, keys } = this;
    const reference = this.shape.position(x, y, z);
    this.listed = 0;
    if (this.search.isElsewhere) this.measureElsewhere(reference, { x, y, z });
    else this.measure(reference, reference, this.search.window);
    if (this.search.across) this.measureOtherFrames(reference, z, this.search.across);
    wasm.selectNearest(
      matches.pointer,
      matches.count,
      positions,
      distances,
      this.listed,
      reference,
      keys,
    );
    return matches;
  }

  private measureElsewhere(reference: number, { x, y, z }: Place): void {
    for (let other = 0; other < this.shape.depth; other++) {
      if (other !== z)
        this.measure(reference, this.shape.position(x, y, other), this.search.window);
    }
  }

  /** Each frame is searched around the best match of the one before, which follows motion. */
  private measureOtherFrames(
    reference: number,
    z: number,
    across: NonNullable<Search['across']>,
  ): void {
    const { depth } = this.shape;
    const frame = this.shape.position(0, 0, 1);
    // At an end of the stack the frames are taken from the other side.
    const first = Math.max(0, Math.min(z - across.frames, depth - 1 - 2 * across.frames));
    const last = Math.min(depth - 1, first + 2 * across.frames);
    for (let next = z + 1, best = reference; next <= last; next++) {
      best = this.nearestAround(reference, best + frame, across.window);
    }
    for (let next = z - 1, best = reference; next >= first; next--) {
      best = this.nearestAround(reference, best - frame, across.window);
    }
  }

  private nearestAround(reference: number, centre: number, window: number): number {
    const start = this.listed;
    this.measure(reference, centre, window);
    return wasm.nearest(this.positions + start, this.distances + start, this.listed - start);
  }

  /** Lists a window around `centre`, moved inside the frame where it would stick out. */
  private measure(reference: number, centre: number, window: number): void {
    const { width, height, stride } = this.shape;
    const { patch } = this.search;
    const skip = this.search.sparse ? 1 : 0;
    const x = (centre >> 2) % stride;
    const y = (((centre >> 2) / stride) | 0) % height;
    const columns = Math.min(window, width - patch + 1);
    const rows = Math.min(window, height - patch + 1);
    const left = Math.max(0, Math.min(x - (window >> 1), width - patch + 1 - columns));
    const top = Math.max(0, Math.min(y - (window >> 1), height - patch + 1 - rows));
    const corner = centre + 4 * ((top - y) * stride + left - x);

    const positions = this.positions + this.listed;
    const distances = this.distances + this.listed;
    const bytes = wasm.listWindow(positions, distances, corner, 4 * stride, columns, rows);
    for (const { pointer } of this.guide) {
      wasm.addDistances(positions, distances, bytes, pointer, 4 * stride, reference, patch, skip);
    }
    this.listed += bytes;
  }
}

/** Of the patches of `other` that begin in a window, the nearest to one of a raster of its size. */
export function nearestPatch(
  own: Raster,
  { x, y, patch }: Point & { readonly patch: number },
  other: Raster,
  window: Rect,
): Point {
  return scoped(() => {
    const { width, height } = window;
    const [positions, distances] = [0, 1].map(() => allocate(roomFor(width, height)));
    const [corner, stride] = [other.position(window.x, window.y), 4 * other.stride];
    const bytes = wasm.listWindow(positions, distances, corner, stride, width, height);
    const reference = own.address(x, y) - other.pointer;
    wasm.addDistances(positions, distances, bytes, other.pointer, stride, reference, patch, 0);
    return other.placeOf(wasm.nearest(positions, distances, bytes));
  });
}
