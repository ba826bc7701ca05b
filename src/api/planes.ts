import { z } from 'zod';
import { KindredError } from '../core/errors.ts';
import { createPicture, type Picture } from '../formats/index.ts';
import type { Planes, Samples } from './kindred.d.ts';
import { check } from './options.ts';

const KINDS = [
  Uint8Array,
  Int8Array,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  Float32Array,
  Float64Array,
];

const kindOf = (samples: unknown): unknown => KINDS.find((Kind) => samples instanceof Kind);

export const samplesSchema = z.custom<Samples>(
  kindOf,
  `Expected one of ${KINDS.map(({ name }) => name).join(', ')}`,
);

const schema = z.object({
  width: z.int().positive(),
  height: z.int().positive(),
  channels: z.literal([1, 2, 3, 4]).default(1),
  planes: z.array(samplesSchema).min(1),
});

/** Planes as the engine takes them. Where its messages would name a file, they say `input`. */
export function pictureOf(input: Planes): Picture {
  const { width, height, channels, planes } = check(schema, input, 'input');
  const length = width * height * channels;
  planes.forEach((plane, index) => {
    if (kindOf(plane) !== kindOf(planes[0])) {
      throw new KindredError(`input.planes.${index}: every plane must have the first one's type.`);
    }
    if (plane.length !== length) {
      throw new KindredError(
        `input.planes.${index}: it has ${plane.length} samples, ` +
          `but width × height × channels is ${length}.`,
      );
    }
  });
  return { ...createPicture({ width, height }, planes), path: 'input' };
}
