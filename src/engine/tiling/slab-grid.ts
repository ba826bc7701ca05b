import type { Settings } from '../../core/denoise/settings.ts';
import type { Axis, Layout } from '../../formats/index.ts';
import { samplesInPlane } from '../../formats/image/samples.ts';
import { divide, type Span } from './tiles.ts';

/** More frames waste less on the halo, but take more memory and make a preview wait longer. */
const SLAB_FRAMES = { fewest: 4, usual: 12, perHaloFrame: 6 };
/** What a slab's own frames may hold, unless they are the fewest. */
const SLAB_SAMPLES = 2 ** 26;

/** Pages that the file does not explain are whatever the user says they are. */
const CANDIDATES: Record<Settings['across'], readonly Axis['name'][]> = {
  auto: ['t', 'z', 'page'],
  t: ['t', 'page'],
  z: ['z', 'page'],
  none: [],
};

/** One axis of a stack: its length, and how many planes lie between two steps along it. */
export interface Stride {
  readonly size: number;
  readonly step: number;
}

export const NO_AXIS: Stride = { size: 1, step: 1 };

function strideOf({ axes }: Layout, name: Axis['name'] | undefined): Stride {
  const at = axes.findIndex((axis) => axis.name === name);
  if (at < 0) return NO_AXIS;
  return {
    size: axes[at].size,
    step: axes.slice(0, at).reduce((step, { size }) => step * size, 1),
  };
}

export function channelAxis(layout: Layout): Stride {
  return strideOf(layout, 'c');
}

/** The axis along which planes help each other. */
export function helpingAxis(layout: Layout, across: Settings['across']): Stride {
  const has = (name: Axis['name']): boolean => layout.axes.some((axis) => axis.name === name);
  return strideOf(layout, CANDIDATES[across].find(has));
}

export function positionOn({ size, step }: Stride, plane: number): number {
  return Math.floor(plane / step) % size;
}

/** The plane that is a channel's `frame`-th. */
export function planeOfChannel({ size, step }: Stride, channel: number, frame: number): number {
  return (Math.floor(frame / step) * size + channel) * step + (frame % step);
}

/** Planes that are cleaned together. They differ only in their position on the helping axis. */
export interface Slab {
  /** The planes that it cleans. */
  readonly own: readonly number[];
  /** Those, and their neighbours on each side. */
  readonly read: readonly number[];
}

/** Cuts a stack into slabs that are anchored to it, like tiles to a picture. */
export class SlabGrid {
  readonly count: number;
  /** The most planes that one slab reads. */
  readonly depth: number;
  private readonly planeCount: number;
  private readonly spans: readonly Span[];

  constructor(
    layout: Layout,
    private readonly axis: Stride,
    private readonly frameHalo: number,
  ) {
    const { fewest, usual, perHaloFrame } = SLAB_FRAMES;
    const wanted = Math.max(usual, perHaloFrame * frameHalo);
    const fitting = Math.max(Math.floor(SLAB_SAMPLES / samplesInPlane(layout)), fewest);
    this.spans = divide(axis.size, Math.ceil(axis.size / Math.min(wanted, fitting)));
    this.planeCount = layout.planeCount;
    this.count = (layout.planeCount / axis.size) * this.spans.length;
    this.depth = Math.min(Math.ceil(axis.size / this.spans.length) + 2 * frameHalo, axis.size);
  }

  around(plane: number): Slab {
    const { axis, spans, frameHalo } = this;
    const position = positionOn(axis, plane);
    const guess = Math.floor(((position + 0.5) * spans.length) / axis.size);
    const { first, count } = spans[spans[guess].first > position ? guess - 1 : guess];
    const planes = (from: number, to: number): number[] =>
      Array.from({ length: to - from }, (_, i) => plane + (from + i - position) * axis.step);
    return {
      own: planes(first, first + count),
      read: planes(Math.max(first - frameHalo, 0), Math.min(first + count + frameHalo, axis.size)),
    };
  }

  /** In the order of their first planes. */
  *[Symbol.iterator](): Iterator<Slab> {
    for (let plane = 0; plane < this.planeCount; plane++) {
      const plan = this.around(plane);
      if (plan.own[0] === plane) yield plan;
    }
  }
}
