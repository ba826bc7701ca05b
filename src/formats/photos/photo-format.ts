import type { Decoder, Format, Order } from '../image/format.ts';
import type { Samples } from '../image/picture.ts';
import { convertSamples } from './convert-samples.ts';
import { type Capacity, fitPhoto } from './fit.ts';
import { withOriginal } from './original.ts';

interface Photo<Parts> extends Capacity {
  readonly extensions: readonly string[];
  readonly hasQuality?: boolean;
  readonly recognises: (start: Buffer) => boolean;
  readonly read: (file: Buffer) => Promise<Decoder<Parts>>;
  /** The pieces of the new file. */
  readonly encode: (samples: Samples, order: Order<Parts>) => Promise<Buffer[]>;
}

/** A format of single pictures, read whole. sharp codes the pixels, and we see to all around them. */
export function photoFormat<Parts>(photo: Photo<Parts>): Format<Parts> {
  const { id, name, extensions, recognises } = photo;
  return {
    id,
    name,
    reader: {
      source: 'file',
      extensions,
      recognises,
      read(file) {
        const open = async (): Promise<Decoder<Parts>> => {
          const bytes = await file.read(0, file.size);
          return withOriginal(await photo.read(bytes), bytes);
        };
        return Promise.resolve([{ open }]);
      },
    },
    writer: {
      target: 'file',
      extensions,
      bitDepths: photo.bitDepths,
      hasQuality: photo.hasQuality,
      fit: (source) => fitPhoto(source, photo),
      encode(file, order, source) {
        const encode = async (samples: Samples): Promise<Buffer> =>
          Buffer.concat(
            await photo.encode(await convertSamples(samples, source, order.layout), order),
          );
        const encoder = {
          isCopy: false,
          async writePlane(_index: number, samples: Samples) {
            const original = order.quality ? undefined : order.origin.fileHolding?.(samples);
            encoder.isCopy = original !== undefined;
            await file.write(original ?? (await encode(samples)), 0);
          },
          finish: () => Promise.resolve(),
        };
        return Promise.resolve(encoder);
      },
    },
  };
}
