import type { Settings } from '../../../core/denoise/settings.ts';
import { KindredError } from '../../../core/errors.ts';
import type { Method } from '../../../core/methods/contract/method.ts';
import { balanced } from '../../../core/methods/presets/presets.ts';
import { findMethod } from '../../../core/methods/registry.ts';
import type { Source } from '../../sources/source.ts';

/** A mosaic's passes need a wide halo, which would be a third of an ordinary tile. */
export const MOSAIC_TILE_SIDE = 768;

/** The method that cleans a mosaic when `asked` is asked for. Its passes have white noise. */
function methodForMosaic(asked: Method): Method {
  const { noise = 'white' } = asked;
  return noise === 'white' || noise === 'photons' ? asked : balanced;
}

/** The settings as they apply to an image, which differ only if it is camera RAW. */
export function suitToSensor(
  { layout: { sensor }, path }: Source,
  settings: Settings,
): { settings: Settings; warnings: string[] } {
  if (sensor && (settings.bitDepth ?? '16') !== '16') {
    throw new KindredError(`${path}: a RAW file's result has 16 bits. For 8, write a JPEG.`);
  }
  if (!sensor?.pattern) return { settings, warnings: [] };
  if (settings.dark) {
    throw new KindredError(`${path}: dark frames cannot be used on a RAW file. Leave them out.`);
  }
  const asked = findMethod(settings.method);
  const { id, title } = methodForMosaic(asked);
  if (id === asked.id) return { settings, warnings: [] };
  return {
    settings: { ...settings, method: id, options: {}, model: undefined, examples: undefined },
    warnings: [`${asked.title} is not made for a sensor's mosaic, so ${title} was used.`],
  };
}
