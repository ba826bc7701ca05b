import { InputFile } from './input-file.ts';
import { PHOTOS } from './photos/index.ts';
import { withOriginal } from './photos/original.ts';
import type { Decoder, Picture } from './picture.ts';
import { explaining } from './problems.ts';
import { recognise, SIGNATURE_BYTES } from './recognise.ts';
import { checkPlaneIndex } from './samples.ts';
import { readTiff } from './tiff/read.ts';

async function decoderFor(file: InputFile): Promise<Decoder> {
  const format = recognise(await file.read(0, Math.min(SIGNATURE_BYTES, file.size)));
  if (format === 'tiff') return readTiff(file);
  const bytes = await file.read(0, file.size);
  return withOriginal(await PHOTOS[format].read(bytes), bytes);
}

/** Reads no samples yet, but refuses a file that is cut short or beyond the limits. */
export function openPicture(path: string): Promise<Picture> {
  return explaining(path, 'read', async () => {
    const file = await InputFile.open(path);
    try {
      const decoder = await decoderFor(file);
      return {
        ...decoder,
        path,
        readPlane: (index) =>
          explaining(path, 'read', () => {
            checkPlaneIndex(index, decoder.layout);
            return decoder.readPlane(index);
          }),
        close: () => file.close(),
      };
    } catch (error) {
      await file.close();
      throw error;
    }
  });
}
