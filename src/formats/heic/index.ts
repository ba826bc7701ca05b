import { apart } from '../codecs/apart.ts';
import { photoLayout } from '../codecs/pixels.ts';
import { readHeifImage, withAlphaOf } from '../heif/image.ts';
import { type Format, onlySeries, type Series } from '../image/format.ts';
import { checkPlaneSize } from '../image/limits.ts';
import { samplesIn } from '../image/samples.ts';
import { brandsOf } from '../io/foreign.ts';
import type { InputFile } from '../io/input-file.ts';
import type * as Tasks from './tasks.ts';

const tasks = apart<typeof Tasks>();

async function readHeic(file: InputFile): Promise<Series[]> {
  const image = await readHeifImage(await file.read(0, file.size));
  const { bare, orientation, metadata, origin } = image;
  const { output: shape } = await tasks.measureHeic(undefined, bare);
  const bits = shape.bits > 8 ? 16 : 8;
  const layout = photoLayout({ ...shape, bits, format: 'heic', colour: 'rgb', orientation });
  checkPlaneSize(layout);
  return onlySeries({
    layout: withAlphaOf(image, layout),
    metadata,
    origin,
    async readPlane() {
      const { bytes } = await tasks.decodeHeic(undefined, bare, { isShared: true });
      return samplesIn(bytes, layout.sampleType);
    },
  });
}

/** What iPhones and some cameras write in place of JPEG. Its results are TIFFs, with all its bits. */
export const heic: Format = {
  id: 'heic',
  name: 'HEIC',
  resultExtension: '.tif',
  reader: {
    source: 'file',
    extensions: ['.heic', '.heif', '.hif'],
    recognises: (start) => /hei[cxms]|hev[cx]|m[is]f1/.test(brandsOf(start)),
    read: readHeic,
  },
};
