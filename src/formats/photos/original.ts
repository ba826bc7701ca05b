import { createHash } from 'node:crypto';
import type { Decoder } from '../image/format.ts';
import type { Samples } from '../image/picture.ts';
import { bytesOf } from '../image/samples.ts';

function digestOf(samples: Samples): string {
  return createHash('sha1').update(bytesOf(samples)).digest('hex');
}

/** Coding a JPEG again would change it, so a decoder remembers which samples its file holds. */
export function withOriginal<Parts>(decoder: Decoder<Parts>, file: Buffer): Decoder<Parts> {
  let digest: string | undefined;
  return {
    ...decoder,
    origin: {
      fileHolding: (samples) => (digestOf(samples) === digest ? file : undefined),
      ...decoder.origin,
    },
    async readPlane(index) {
      const samples = await decoder.readPlane(index);
      digest ??= digestOf(samples);
      return samples;
    },
  };
}
