import type { Engine } from '../../engine/index.ts';
import { createPicture, openPicture } from '../../formats/index.ts';
import { DEFAULT_SETTINGS } from '../../protocol/index.ts';

const TILE_SIDE = 128;

/**
 * Cleans a corner of a photograph on every thread, while the user is still choosing one. A thread's
 * first measurement and first tile take half as long again as later ones, to compile and load.
 */
export async function warmUp(engine: Engine, photograph: string): Promise<void> {
  const picture = await openPicture(photograph);
  const samples = await picture.readPlane(0).finally(() => picture.close());
  const cleanCorner = async (): Promise<void> => {
    const document = await engine.open(createPicture(picture.layout, [samples]));
    const rendering = await document.render(
      { settings: DEFAULT_SETTINGS },
      { tileSide: TILE_SIDE },
    );
    await (await rendering.plane(0)).clean([0]);
  };
  await Promise.all(Array.from({ length: engine.threads }, cleanCorner));
}
