import { createWriter, type PictureWriter, type Samples } from '../../formats/index.ts';
import type { JobOptions, Saved, SaveOptions } from '../api.ts';
import { Pace } from './progress.ts';
import type { Slab } from './slab.ts';
import type { SlabbedRendering } from './rendering.ts';
import { abortable, forEachAtOnce, type Turn } from '../workers/waiting.ts';

const REPORT_MILLISECONDS = 100;

/** Cleans what is not yet clean and writes it, holding only a few slabs at a time. */
export async function save(
  rendering: SlabbedRendering,
  path: string,
  options: SaveOptions & Turn,
): Promise<Saved> {
  const { overwrite, signal, onProgress } = options;
  signal?.throwIfAborted();
  const writer = await createWriter(rendering.document.picture, path, { overwrite });
  try {
    await writeSlabs(rendering, writer, options);
    const warnings = await rendering.warnings();
    signal?.throwIfAborted();
    await writer.commit();
    onProgress?.({ fraction: 1, secondsLeft: 0 });
    return { warnings: [...warnings, ...writer.warnings] };
  } finally {
    await writer.discard();
  }
}

export async function collect(
  rendering: SlabbedRendering,
  options: JobOptions,
): Promise<Saved & { planes: Samples[] }> {
  const planes: Samples[] = [];
  const writePlane = (index: number, samples: Samples): Promise<void> => {
    // A slice is not shared, so V8 frees it like any other array.
    planes[index] = samples.slice();
    return Promise.resolve();
  };
  options.signal?.throwIfAborted();
  await writeSlabs(rendering, { writePlane }, options);
  options.onProgress?.({ fraction: 1, secondsLeft: 0 });
  return { planes, warnings: await rendering.warnings() };
}

async function writeSlabs(
  rendering: SlabbedRendering,
  writer: Pick<PictureWriter, 'writePlane'>,
  { onProgress, ...turn }: SaveOptions & Turn,
): Promise<void> {
  const { layout } = rendering.document;
  const tiles = rendering.tiles.map((_, tile) => tile);
  const underWay = new Set<Slab>();
  let planesWritten = 0;

  const pace = new Pace();
  const reporting = setInterval(() => {
    let done = planesWritten;
    for (const slab of underWay) done += slab.fraction * slab.data.targets.length;
    if (turn.gate?.isClosed) pace.forget();
    onProgress?.(pace.progress(done, layout.planeCount));
  }, REPORT_MILLISECONDS);

  const limit = rendering.slabsAtOnce;
  await forEachAtOnce(rendering.slabs, { ...turn, limit }, async (plan, signal) => {
    await turn.gate?.pass(signal);
    const slab = await abortable(rendering.slabInPassing(plan), signal);
    underWay.add(slab);
    await slab.clean(tiles, { ...turn, signal });
    for (const [at, plane] of plan.own.entries()) {
      await writer.writePlane(plane, slab.data.targets[at]);
    }
    underWay.delete(slab);
    planesWritten += plan.own.length;
  }).finally(() => clearInterval(reporting));
}
