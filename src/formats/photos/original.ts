import { createHash } from 'node:crypto';
import type { Decoder, Samples } from '../picture.ts';
import { bytesOf } from '../samples.ts';

function digestOf(samples: Samples): string {
  return createHash('sha1').update(bytesOf(samples)).digest('hex');
}

/** Coding a JPEG again would change it, so a decoder remembers which samples its file holds. */
export function withOriginal(decoder: Decoder, file: Buffer): Decoder {
  let digest: string | undefined;
  return {
    ...decoder,
    origin: {
      ...decoder.origin,
      fileHolding: (samples) => (digestOf(samples) === digest ? file : undefined),
    },
    async readPlane(index) {
      const samples = await decoder.readPlane(index);
      digest ??= digestOf(samples);
      return samples;
    },
  };
}
