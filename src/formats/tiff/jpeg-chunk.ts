import { decodePixels } from '../codecs/pixels.ts';
import { bytesOf } from '../image/samples.ts';
import { latin1 } from '../io/bytes.ts';
import { unsupported } from '../io/problems.ts';
import { PHOTOMETRIC, TAG } from '../metadata/tags.ts';
import type { Page } from './page.ts';
import { packingOf } from './storage.ts';

/** Adobe's segment for "the channels are stored as they are", and not as YCbCr. */
const UNTRANSFORMED = latin1('\xff\xee\0\x0eAdobe\0\x64\0\0\0\0\0');

/** A chunk is a JPEG that lacks its tables and its colour space, for which the page has tags. */
function complete(chunk: Buffer, { directory }: Page): Buffer {
  const tables = directory.find(TAG.jpegTables)?.bytes.subarray(2, -2);
  const isYCbCr = directory.number(TAG.photometric) === PHOTOMETRIC.yCbCr;
  const missing = [...(isYCbCr ? [] : [UNTRANSFORMED]), ...(tables ? [tables] : [])];
  return Buffer.concat([latin1('\xff\xd8'), ...missing, chunk.subarray(2)]);
}

/** Returns how many bytes it wrote. */
export async function decodeJpegChunk(chunk: Buffer, page: Page, output: Buffer): Promise<number> {
  const { stride } = packingOf(page);
  const colour = ([undefined, 'grey', undefined, 'rgb', 'cmyk'] as const)[stride];
  const isPlanarYCbCr = page.planar && page.directory.number(TAG.photometric) === PHOTOMETRIC.yCbCr;
  if (!colour || page.sampleType.bits !== 8 || isPlanarYCbCr)
    throw unsupported('this kind of JPEG inside a TIFF');

  const shape = { width: page.chunkWidth, height: page.chunkHeight, samplesPerPixel: stride };
  const decoded = await decodePixels(
    complete(chunk, page),
    { ...shape, colour, sampleType: page.sampleType },
    { mayBeShorter: true },
  );
  // sharp inverts four channels, as JPEG files expect and TIFF files do not.
  output.set(colour === 'cmyk' ? decoded.map((value) => 255 - value) : bytesOf(decoded));
  return decoded.length;
}
