import { KindredError } from '../../core/errors.ts';
import { indexOf, stepsOf, type FrameAxis } from '../../protocol/index.ts';
import type { Layout } from '../../engine/index.ts';
import { bandsOf } from '../../engine/tiling/samples.ts';
import { channelAxis } from '../../engine/tiling/slab-grid.ts';

/** Where a channel's values are stored. */
export interface Address {
  /** Its step along the file's `c` axis. */
  readonly step: number;
  /** The places of its components in a pixel. */
  readonly components: readonly number[];
}

/** Translates the window's channels and frames into the file's planes and samples. */
export class Channels {
  /** In the order of the engine's noise models. */
  readonly addresses: readonly Address[];
  readonly frameAxes: readonly FrameAxis[];
  private readonly layout: Layout;

  constructor(layout: Layout) {
    this.layout = layout;
    this.frameAxes = layout.axes.flatMap(({ name, ...axis }) =>
      name === 'c' ? [] : { name, ...axis },
    );
    const steps = Array.from({ length: channelAxis(layout).size }, (_, step) => step);
    const bands = bandsOf(layout);
    this.addresses = steps.flatMap((step) => bands.map((components) => ({ step, components })));
  }

  locate(channel: number, frame: number): { plane: number; components: readonly number[] } {
    const address = this.addresses.at(channel);
    if (!address) throw new KindredError(`The picture has no channel ${channel + 1}.`);
    const along = stepsOf(frame, this.frameAxes);
    const steps = this.layout.axes.map(({ name }) =>
      name === 'c' ? address.step : along.shift()!,
    );
    return { plane: indexOf(steps, this.layout.axes), components: address.components };
  }
}
