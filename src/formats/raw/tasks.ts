import { bytesOf } from '../image/samples.ts';
import { checkFacts } from './frame.ts';
import { type Unpacked, unpackRaw } from './libraw.ts';

export async function unpackCameraRaw(
  _: undefined,
  file: Buffer,
): Promise<{ output: Omit<Unpacked, 'samples'>; bytes: Buffer }> {
  const { samples, ...output } = await unpackRaw(file, (facts) => checkFacts(facts, file.length));
  return { output, bytes: bytesOf(samples) };
}
