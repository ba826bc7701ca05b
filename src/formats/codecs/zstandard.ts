import type { ZSTDDecoder } from 'zstddec';
import { damaged } from '../io/problems.ts';

/** A block of four bytes stands for at most 128 KiB. */
export const ZSTANDARD_EXPANSION = 32_768;

let loading: Promise<ZSTDDecoder> | undefined;

async function load(): Promise<ZSTDDecoder> {
  const decoder = new (await import('zstddec')).ZSTDDecoder();
  await decoder.init();
  return decoder;
}

/** Unpacks Zstandard data. Nothing at all, or more than `limit` bytes, is an error. */
export async function unpackZstandard(input: Uint8Array, limit: number): Promise<Uint8Array> {
  const decoder = await (loading ??= load());
  // The decoder tells of every fault by giving no bytes.
  const output = decoder.decode(input, Math.max(limit, 1));
  if (output.length === 0) throw damaged('its Zstandard data makes no sense');
  return output;
}

export async function packZstandard(input: Uint8Array, level = 3): Promise<Uint8Array> {
  const { default: Zstd } = await import('numcodecs/zstd');
  return Zstd.fromConfig({ id: 'zstd', level }).encode(input);
}
