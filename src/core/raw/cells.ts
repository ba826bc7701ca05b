import { createPlanes, type Planes, type Rect, type Size } from '../image/planes.ts';
import { clamp, indices } from '../image/statistics.ts';
import { colourAt, modulo, type Pattern } from './sensor.ts';

/** The smallest squares that all hold the same photosites: 2 × 2 for Bayer, 3 × 3 for X-Trans. */
export interface Cells {
  readonly side: number;
  /** The corner of one of them. */
  readonly x: number;
  readonly y: number;
  /** Of red, green and blue. */
  readonly counts: readonly number[];
}

export function cellsOf(pattern: Pattern): Cells {
  const countsAt = (x: number, y: number, side: number): number[] => {
    const colours = indices(side ** 2).map((at) =>
      colourAt(pattern, x + (at % side), y + Math.floor(at / side)),
    );
    return indices(3).map((colour) => colours.filter((each) => each === colour).length);
  };
  for (let side = 2; ; side++) {
    if (pattern.size % side !== 0) continue;
    const across = pattern.size / side;
    for (const corner of indices(side ** 2)) {
      const [x, y] = [corner % side, Math.floor(corner / side)];
      const all = indices(across ** 2).map((cell) =>
        countsAt(x + side * (cell % across), y + side * Math.floor(cell / across), side),
      );
      if (new Set(all.map(String)).size === 1) return { side, x, y, counts: all[0] };
    }
  }
}

/** The least rectangle of whole cells that holds `rect`. */
export function wholeCells(rect: Rect, cells: Cells): Rect {
  const { side } = cells;
  const [x, y] = [rect.x - modulo(rect.x - cells.x, side), rect.y - modulo(rect.y - cells.y, side)];
  const width = side * Math.ceil((rect.x + rect.width - x) / side);
  return { x, y, width, height: side * Math.ceil((rect.y + rect.height - y) / side) };
}

/** The cells on either side of each photosite of a line, and the later one's share. */
interface Neighbours {
  readonly before: Int32Array;
  readonly after: Int32Array;
  readonly shares: Float32Array;
}

function neighboursAlong(length: number, side: number): Neighbours {
  const places = Float32Array.from({ length }, (_, at) =>
    clamp((at + 0.5) / side - 0.5, 0, length / side - 1),
  );
  return {
    before: Int32Array.from(places, Math.floor),
    after: Int32Array.from(places, Math.ceil),
    shares: places.map((place) => place % 1),
  };
}

/** Moves between the photosites of a mosaic of whole cells, and planes with a pixel for each cell. */
export class CellGrid {
  readonly coarse: Size;
  /** Each colour's share of the photosites. */
  private readonly shares: readonly number[];
  private readonly columns: Neighbours;
  private readonly rows: Neighbours;

  constructor(
    readonly fine: Size,
    private readonly pattern: Pattern,
    readonly cells: Cells,
  ) {
    this.coarse = { width: fine.width / cells.side, height: fine.height / cells.side };
    this.shares = cells.counts.map((count) => count / cells.side ** 2);
    this.columns = neighboursAlong(fine.width, cells.side);
    this.rows = neighboursAlong(fine.height, cells.side);
  }

  /** The mean of each colour's samples in each cell. */
  bin(samples: Float32Array): Planes {
    const { fine, coarse, pattern, cells } = this;
    const planes = createPlanes(coarse, 3);
    const stride = pattern.size / cells.side;
    for (let y = 0; y < fine.height; y++) {
      for (let first = 0; first < pattern.size; first++) {
        const colour = colourAt(pattern, first, y);
        const [plane, share] = [planes.channels[colour], 1 / cells.counts[colour]];
        let cell = Math.floor(y / cells.side) * coarse.width + Math.floor(first / cells.side);
        const end = (y + 1) * fine.width;
        for (let at = y * fine.width + first; at < end; at += pattern.size, cell += stride) {
          plane[cell] += share * samples[at];
        }
      }
    }
    return planes;
  }

  /** The mean over each cell's photosites. */
  brightness({ channels: [red, green, blue] }: Planes): Float32Array {
    const [ofRed, ofGreen, ofBlue] = this.shares;
    const mean = new Float32Array(red.length);
    for (let at = 0; at < mean.length; at++) {
      mean[at] = ofRed * red[at] + ofGreen * green[at] + ofBlue * blue[at];
    }
    return mean;
  }

  /** `offsets` + `slopes`·`guide` at every photosite, with the first two spread bilinearly. */
  spread(offsets: Float32Array, slopes: Float32Array, guide: Float32Array): Float32Array {
    const { width, height } = this.fine;
    const { before, after, shares } = this.columns;
    const spread = new Float32Array(width * height);
    const [offset, slope] = [
      new Float32Array(this.coarse.width),
      new Float32Array(this.coarse.width),
    ];
    for (let y = 0; y < height; y++) {
      this.lineAt(y, offsets, offset);
      this.lineAt(y, slopes, slope);
      for (let x = 0, at = y * width; x < width; x++, at++) {
        const left = offset[before[x]] + slope[before[x]] * guide[at];
        const right = offset[after[x]] + slope[after[x]] * guide[at];
        spread[at] = left + shares[x] * (right - left);
      }
    }
    return spread;
  }

  private lineAt(y: number, plane: Float32Array, line: Float32Array): void {
    const { before, after, shares } = this.rows;
    const [above, below, down] = [before[y] * line.length, after[y] * line.length, shares[y]];
    for (let x = 0; x < line.length; x++) {
      line[x] = plane[above + x] + down * (plane[below + x] - plane[above + x]);
    }
  }
}

/** Past an edge, the place one cell further in has the same part in the pattern. */
function within(place: number, length: number, side: number): number {
  return clamp(place < 0 ? place + side : place >= length ? place - side : place, 0, length - 1);
}

/** A triangular blur that reaches to the next cell, and so wipes out the pattern of one. */
export function blurOver(
  samples: Float32Array,
  { width, height }: Size,
  side: number,
): Float32Array {
  const blurred = new Float32Array(samples.length);
  const line = new Float32Array(width + 2 * side);
  for (let y = 0; y < height; y++) {
    line.fill(0);
    for (let step = 1 - side; step < side; step++) {
      const weight = (side - Math.abs(step)) / side ** 2;
      const from = within(y + step, height, side) * width;
      for (let x = 0; x < width; x++) line[side + x] += weight * samples[from + x];
    }
    for (let beyond = 1; beyond < side; beyond++) {
      for (const x of [-beyond, width - 1 + beyond])
        line[side + x] = line[side + within(x, width, side)];
    }
    for (let step = 1 - side; step < side; step++) {
      const weight = (side - Math.abs(step)) / side ** 2;
      for (let x = 0; x < width; x++) blurred[y * width + x] += weight * line[side + step + x];
    }
  }
  return blurred;
}
