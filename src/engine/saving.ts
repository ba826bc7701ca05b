import { findMethod } from '../core/methods/registry.ts';
import { noiseWarnings } from '../core/noise/describe.ts';
import { createWriter, type PictureWriter } from '../formats/index.ts';
import type { Saved, SaveOptions } from './api.ts';
import { Pace } from './progress.ts';
import type { TiledRendering } from './rendering.ts';
import type { Slab } from './slab.ts';
import { helpingAxis, NO_AXIS } from './stack.ts';
import { abortable, forEachAtOnce, type Turn } from './waiting.ts';

const REPORT_MILLISECONDS = 100;

/** Cleans what is not yet clean and writes it, holding only a few slabs at a time. */
export async function save(
  rendering: TiledRendering,
  path: string,
  options: SaveOptions & Turn,
): Promise<Saved> {
  const { overwrite, signal, onProgress } = options;
  signal?.throwIfAborted();
  const writer = await createWriter(rendering.document.picture, path, { overwrite });
  try {
    await writeSlabs(rendering, writer, options);
    const warnings = await warningsOf(rendering);
    signal?.throwIfAborted();
    await writer.commit();
    onProgress?.({ fraction: 1, secondsLeft: 0 });
    return { warnings: [...warnings, ...writer.warnings] };
  } finally {
    await writer.discard();
  }
}

async function writeSlabs(
  rendering: TiledRendering,
  writer: PictureWriter,
  { onProgress, ...turn }: SaveOptions & Turn,
): Promise<void> {
  const { layout, pool } = rendering.document;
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

  // Enough slabs for every thread, and one more that is being read or written.
  const limit = Math.ceil(pool.threads / tiles.length) + 1;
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

async function warningsOf(rendering: TiledRendering): Promise<string[]> {
  const { strength, hotPixels, stripes } = rendering.settings;
  if (strength === 0) return [];
  const asked = { hotPixels, stripes: stripes === 'none' ? undefined : stripes };
  const models = await rendering.noise();
  const ofNoise = models.flatMap((model, channel) =>
    noiseWarnings(model, asked).map((warning) =>
      models.length > 1 ? `Channel ${channel + 1}: ${warning}` : warning,
    ),
  );
  return [...ofNoise, ...acrossWarnings(rendering)];
}

/** An axis that was asked for by name should not be dropped in silence. */
function acrossWarnings({ settings, document: { layout } }: TiledRendering): string[] {
  const { across } = settings;
  if (across === 'auto' || across === 'none' || layout.planeCount === 1) return [];
  const { acrossPlanes, title } = findMethod(settings.method);
  if (!acrossPlanes) return [`${title} cleans each plane alone.`];
  if (helpingAxis(layout, across) !== NO_AXIS) return [];
  return [`The stack has no ${across} axis, so each plane was cleaned alone.`];
}
