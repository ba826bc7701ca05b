import { develop } from '../../core/raw/develop.ts';
import type { Sensor } from '../../core/raw/sensor.ts';
import type { Picture, PictureWriter } from '../image/picture.ts';
import { srgbProfile } from '../metadata/icc.ts';

/** Only a DNG can hold a sensor's own colours. `create` starts the file that gets them developed. */
export async function developingWriter(
  source: Picture,
  sensor: Sensor,
  create: (developed: Picture) => Promise<PictureWriter>,
): Promise<PictureWriter> {
  const { layout, metadata } = source;
  const writer = await create({
    ...source,
    layout: { ...layout, sensor: undefined },
    metadata: { ...metadata, icc: layout.colour === 'rgb' ? srgbProfile() : undefined },
  });
  return {
    warnings: writer.warnings,
    writePlane: (index, samples) => writer.writePlane(index, develop(samples, sensor)),
    commit: () => writer.commit(),
    discard: () => writer.discard(),
  };
}
