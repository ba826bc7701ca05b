import { appendFile, type FileHandle, mkdir, open, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Rect } from '../../core/image/planes.ts';
import type { Samples } from '../image/picture.ts';
import { arrayTypeOf, bytesOf } from '../image/samples.ts';
import { systemError } from '../io/problems.ts';
import { temporaryPath } from '../io/temporary.ts';
import { blockOf, blocksIn, cellsBetween, offsetIn, sizeOf } from './cells.ts';
import { type Target, writeArrayFile } from './write-array.ts';

/**
 * One region of the planes that share their chunks or shards. They come in any order, and may be
 * more than memory holds, so until the last has come they wait in a file, cut into tiles.
 */
export class Layer {
  private readonly side: number[];
  private readonly first: number[];
  private readonly tiles: number[];
  private readonly file: readonly number[];
  private readonly waitingRoom: string;
  private missing: number;

  /** `cell` is where its files lie along each axis but the last two. */
  constructor(
    private readonly target: Target,
    private readonly cell: readonly number[],
    private readonly region: Rect,
    private readonly scratch: string,
  ) {
    const { shape, chunk, shard } = target.spec;
    this.file = shard ?? chunk;
    this.side = chunk.slice(-2);
    this.first = blockOf([region.y, region.x], this.side);
    this.tiles = blocksIn([region.height, region.width], this.side);
    this.missing = sizeOf(
      cell.map((at, axis) => Math.min(this.file[axis], shape[axis] - at * this.file[axis])),
    );
    this.waitingRoom = temporaryPath(join(scratch, 'layer'));
  }

  /** True once it has been written. `plane` is its index along each axis but the last two. */
  async add(plane: readonly number[], samples: Samples): Promise<boolean> {
    if (sizeOf(this.file.slice(0, -2)) === 1) {
      await this.writeFiles((cell) => Promise.resolve(this.tileOf(samples, cell.slice(-2))));
      return true;
    }
    await mkdir(this.scratch, { recursive: true });
    await appendFile(this.waitingRoom, '');
    const room = await open(this.waitingRoom, 'r+');
    try {
      for (const tile of cellsBetween(
        this.first,
        this.first.map((at, axis) => at + this.tiles[axis]),
      )) {
        const bytes = bytesOf(this.tileOf(samples, tile));
        for (let done = 0; done < bytes.length;)
          done += (
            await room.write(
              bytes,
              done,
              bytes.length - done,
              this.placeOf(plane, tile) * bytes.length + done,
            )
          ).bytesWritten;
      }
      if (--this.missing > 0) return false;
      await this.writeFiles((cell) => this.chunkFrom(room, cell));
    } finally {
      await room.close();
    }
    await rm(this.waitingRoom);
    return true;
  }

  private newSamples(length: number): Samples {
    const { sampleType, fill } = this.target.spec;
    return new (arrayTypeOf(sampleType))(length).fill(fill);
  }

  private tileOf(samples: Samples, [row, column]: readonly number[]): Samples {
    const { region, side } = this;
    const tile = this.newSamples(sizeOf(side));
    const [top, left] = [row * side[0] - region.y, column * side[1] - region.x];
    const length = Math.min(side[1], region.width - left);
    for (let y = 0; y < Math.min(side[0], region.height - top); y++) {
      const start = (top + y) * region.width + left;
      tile.set(samples.subarray(start, start + length), y * side[1]);
    }
    return tile;
  }

  /** In the waiting room, counted in tiles. */
  private placeOf(plane: readonly number[], [row, column]: readonly number[]): number {
    const { shape } = this.target.spec;
    const held = plane.map((_, axis) => Math.min(this.file[axis], shape[axis]));
    return (
      (offsetIn(plane, held) * this.tiles[0] + row - this.first[0]) * this.tiles[1] +
      column -
      this.first[1]
    );
  }

  private async chunkFrom(room: FileHandle, cell: number[]): Promise<Samples> {
    const { shape, chunk } = this.target.spec;
    const samples = this.newSamples(sizeOf(chunk));
    const from = cell.slice(0, -2).map((at, axis) => at * chunk[axis]);
    for (const plane of cellsBetween(
      from,
      from.map((at, axis) => Math.min(at + chunk[axis], shape[axis])),
    )) {
      const start = offsetIn([...plane, 0, 0], chunk);
      const bytes = bytesOf(samples.subarray(start, start + sizeOf(this.side)));
      const { bytesRead } = await room.read(
        bytes,
        0,
        bytes.length,
        this.placeOf(plane, cell.slice(-2)) * bytes.length,
      );
      if (bytesRead < bytes.length) throw systemError('EIO');
    }
    return samples;
  }

  private async writeFiles(chunkAt: (cell: number[]) => Promise<Samples>): Promise<void> {
    const { x, y, width, height } = this.region;
    const side = this.file.slice(-2);
    for (const cell of cellsBetween(blockOf([y, x], side), blocksIn([y + height, x + width], side)))
      await writeArrayFile(this.target, [...this.cell, ...cell], chunkAt);
  }
}
