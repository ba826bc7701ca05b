import { KindredError } from '../../../core/errors.ts';
import { reconstruct, type Reconstructor } from '../../../core/restore/reconstruct.ts';
import type { Samples } from '../../../formats/index.ts';
import type { TilePart } from '../../tiling/plan.ts';
import { Control } from '../../workers/control.ts';

interface Slice extends TilePart {
  /** Real and imaginary parts, in turn. */
  readonly kSpace: Samples;
  readonly target: Samples;
  readonly method: Reconstructor;
}

/** Returns the seconds that it took. */
export function reconstructSlice({ kSpace, target, method, tile, cells }: Slice): number {
  const started = performance.now();
  const control = new Control(cells);
  const channels = [0, 1].map((part) =>
    new Float32Array(target.length).map((_, at) => kSpace[2 * at + part]),
  );
  if (!channels.every((samples) => samples.every(Number.isFinite))) {
    throw new KindredError('its k-space holds NaN or infinity. Put 0 where it was not sampled.');
  }
  const planes = { width: tile.width, height: tile.height, depth: 1, channels };
  target.set(
    reconstruct(planes, { method, checkpoint: (fraction) => control.checkpoint(fraction) }),
  );
  return (performance.now() - started) / 1000;
}
