import { type Compression, compressorOf } from './compressors.ts';

export async function compressChunk(
  { name, configuration }: Compression,
  bytes: Uint8Array,
): Promise<{ bytes: Uint8Array }> {
  return { bytes: (await compressorOf(name)?.encode?.(bytes, configuration)) ?? bytes };
}
