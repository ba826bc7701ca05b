import { writeFileSync } from 'node:fs';

/** Big-endian, as the older instruments wrote: 2 channels, 3 depths and 2 times of 6 × 4 pixels. */
export function makeDeltaVision(path: string, sequence: number) {
  const header = Buffer.alloc(1024);
  [6, 4, 12, 6].forEach((value, at) => header.writeInt32BE(value, 4 * at));
  [0.1, 0.1, 0.25].forEach((value, at) => header.writeFloatBE(value, 40 + 4 * at));
  const shorts = { 96: -16224, 180: 2, 182: sequence, 196: 2, 198: 525, 200: 617 };
  for (const [at, value] of Object.entries(shorts)) header.writeInt16BE(value, Number(at));
  const samples = Uint16Array.from({ length: 6 * 4 * 12 }, (_, at) => 100 * at);
  writeFileSync(path, Buffer.concat([header, Buffer.from(samples.buffer).swap16()]));
  return path;
}
