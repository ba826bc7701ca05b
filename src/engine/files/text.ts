import { KindredError } from '../../core/errors.ts';
import { blame } from './failures.ts';

/** All of a small file. A larger one, or an endless one, is refused without being read to its end. */
export async function readAtMost(
  stream: AsyncIterable<Uint8Array>,
  { name, kind, megabytes }: { name: string; kind: string; megabytes: number },
): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let room = megabytes * 2 ** 20;
  try {
    for await (const chunk of stream) {
      if ((room -= chunk.length) < 0) break;
      chunks.push(chunk);
    }
  } catch (error) {
    blame(name, `the ${kind} cannot be read`)(error);
  }
  if (room >= 0) return Buffer.concat(chunks);
  throw new KindredError(
    `${name}: this is not a ${kind}, or is over the limit of ${megabytes} MB.`,
  );
}

/** Decodes a text file as editors, shells and spreadsheets save it. */
export function decodeText(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // A wrong guess cannot pass unseen: it gives the name of a file that does not exist.
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** UTF-16 shows by its byte-order mark, or by the zero bytes of its Latin letters. */
function wideEncoding(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const zeros = [0, 0];
  const start = bytes.subarray(0, 2 ** 16);
  start.forEach((byte, at) => (zeros[at % 2] += Number(byte === 0)));
  if (Math.abs(zeros[0] - zeros[1]) <= start.length / 5) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}
