import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { openPicture, writePicture } from '../../src/formats/index.ts';
import { latin1 } from '../../src/formats/io/bytes.ts';
import type { Directory } from '../../src/formats/metadata/directory.ts';
import { COMPRESSION, PHOTOMETRIC, TAG, TYPE } from '../../src/formats/metadata/tags.ts';
import {
  copy,
  craftTiff,
  editFile,
  readAll,
  samplePicture,
  scratchFolder,
  UINT16,
} from './support/files.ts';
import { expectToSurviveHarm } from './support/harm.ts';
import { EVERY_BLOCK } from './support/metadata.ts';

const scratch = scratchFolder();
const bad = scratch('bad.tif');
const channels = [
  { name: 'a', lut: new Uint8Array(768) },
  { name: 'b', lut: new Uint8Array(768) },
];
const axes = [
  { name: 'c', size: 2 },
  { name: 't', size: 3 },
] as const;
const stack = samplePicture(
  { samplesPerPixel: 1, sampleType: UINT16, planeCount: 6, axes },
  { channels, pixelSize: { x: 1, y: 1, unit: 'µm' } },
);

/** In a classic TIFF. */
function setTag(bytes: Buffer, code: number, value: number) {
  const order = bytes[0] === 0x49 ? 'LE' : 'BE';
  let entry = bytes[`readUInt32${order}`](4) + 2;
  while (bytes[`readUInt16${order}`](entry) !== code) entry += 12;
  bytes[`writeUInt32${order}`](value, entry + 8);
  return bytes;
}

describe('what is not a picture of ours', () => {
  it('is named with its cause', async () => {
    mkdirSync(scratch('folder.tif'));
    writeFileSync(scratch('empty.tif'), '');
    writeFileSync(scratch('text.tif'), 'hello');
    await expect(openPicture(scratch('missing.tif'))).rejects.toThrow(
      'missing.tif: there is no such file.',
    );
    await expect(openPicture(scratch('folder.tif'))).rejects.toThrow(
      'folder.tif: this is a folder',
    );
    await expect(openPicture(scratch('empty.tif'))).rejects.toThrow(
      'empty.tif: the file is empty.',
    );
    await expect(openPicture(scratch('text.tif'))).rejects.toThrow(
      /text.tif: this is not an image that Kindred reads: .*TIFF/,
    );
  });

  it.each([
    ['RAW file of Sigma', 'FOVb\0\0\x04\0'],
    ['ND2 of NIS-Elements 2', '\0\0\0\x0cjP  \r\n\x87\n'],
  ])('is told to be %s, with the way to a TIFF', async (kind, start) => {
    writeFileSync(bad, latin1(start));
    await expect(openPicture(bad)).rejects.toThrow(new RegExp(`this is .*${kind}.*TIFF`));
  });

  it('is told to be RAW when it is a TIFF with sensor data under a preview', async () => {
    const edit = (tags: Directory, position: number) =>
      position === 0
        ? tags.withNumbers(TAG.subDirectories, TYPE.long, [0])
        : tags.withShorts(TAG.photometric, PHOTOMETRIC.colourFilterArray);
    editFile(await craftTiff(bad, samplePicture({ planeCount: 2 }), { edit }), (bytes) => {
      const first = bytes.readUInt32LE(4);
      return setTag(
        bytes,
        TAG.subDirectories,
        bytes.readUInt32LE(first + 2 + 12 * bytes.readUInt16LE(first)),
      );
    });
    await expect(openPicture(bad)).rejects.toThrow('this RAW file');
  });
});

describe('a TIFF of a kind that we lack', () => {
  it.each([
    [TAG.photometric, 32845, 3, 'colour model 32845. Export it in RGB.'],
    [TAG.photometric, PHOTOMETRIC.yCbCr, 3, 'subsampled YCbCr colour. Export it in RGB.'],
    [TAG.photometric, PHOTOMETRIC.palette, 2, 'a palette and alpha. Export it in RGBA.'],
    [TAG.compression, 34925, 3, 'LZMA compression. Export it with LZW'],
    [TAG.bitsPerSample, 24, 1, '24-bit uint samples. Export it with 16-bit integers'],
  ])('is refused with a remedy (tag %i = %i)', async (code, value, samplesPerPixel, message) => {
    await craftTiff(bad, samplePicture({ samplesPerPixel }), {
      storage: { compression: COMPRESSION.lzw },
    });
    editFile(bad, (bytes) => setTag(bytes, code, value));
    await expect(openPicture(bad)).rejects.toThrow(message);
  });
});

describe('a header that cannot be true is refused on opening', () => {
  const claiming = (side: number) => (bytes: Buffer) =>
    [TAG.width, TAG.height, TAG.rowsPerStrip].reduce((all, code) => setTag(all, code, side), bytes);

  it('over 500 megapixels', async () => {
    await expect(openPicture(editFile(await craftTiff(bad), claiming(23_000)))).rejects.toThrow(
      '23000 × 23000 pixels, and the limit is 500 megapixels',
    );
  });

  it('more pixels than its data could hold', async () => {
    await craftTiff(bad, samplePicture(), { storage: { compression: COMPRESSION.deflate } });
    await expect(openPicture(editFile(bad, claiming(20_000)))).rejects.toThrow(
      'far too little data',
    );
  });

  it.each([
    ['png', 20_000, 'far too little data'],
    ['png', 60_000, '500 megapixels'],
    ['jpg', 20_000, 'far too little data'],
    ['jpg', 60_000, '500 megapixels'],
    ['avif', 60_000, '500 megapixels'],
  ])('a %s of %i pixels a side', async (extension, side, cause) => {
    const path = scratch(`huge-${side}.${extension}`);
    await writePicture(samplePicture(), path);
    editFile(path, (bytes) => {
      if (extension === 'jpg')
        bytes.writeUInt32BE(side * 0x10001, bytes.indexOf(latin1('\xff\xc0')) + 5);
      else
        for (const step of [0, 4])
          bytes.writeUInt32BE(side, step + (extension === 'png' ? 16 : bytes.indexOf('ispe') + 8));
      if (extension === 'png') bytes.writeUInt32BE(crc32(bytes.subarray(12, 29)), 29);
      return bytes;
    });
    await expect(openPicture(path)).rejects.toThrow(cause);
  });

  it('over a million planes', async () => {
    await craftTiff(bad, samplePicture(), {
      edit: (tags) => tags.withText(TAG.description, 'ImageJ=1.53\nimages=1000001'),
    });
    await expect(openPicture(bad)).rejects.toThrow('more than a million planes');
  });

  it('pages in a loop', async () => {
    editFile(await craftTiff(bad), (bytes) => {
      const first = bytes.readUInt32LE(4);
      bytes.writeUInt32LE(first, first + 2 + 12 * bytes.readUInt16LE(first));
      return bytes;
    });
    await expect(openPicture(bad)).rejects.toThrow('its pages run in a loop');
  });

  it('a stack that is cut short', async () => {
    await writePicture(stack, bad, { overwrite: true });
    const third = readFileSync(bad).indexOf(Buffer.from((await stack.readPlane(2)).buffer));
    await expect(
      openPicture(editFile(bad, (bytes) => bytes.subarray(0, third + 100))),
    ).rejects.toThrow('bad.tif: the file ends in plane 3 of 6. It may still be copying.');
  });
});

describe('damage', () => {
  it.each([COMPRESSION.deflate, COMPRESSION.lzw, COMPRESSION.packBits])(
    'is refused where compression %i unpacks past the stated size',
    async (compression) => {
      await craftTiff(bad, samplePicture(), { storage: { compression } });
      await expect(readAll(editFile(bad, (bytes) => setTag(bytes, TAG.width, 12)))).rejects.toThrow(
        'more than the stated size',
      );
    },
  );

  it('to the EXIF alone is reported, and the picture is kept', async () => {
    editFile(await craftTiff(bad, samplePicture({}, EVERY_BLOCK)), (bytes) =>
      setTag(bytes, TAG.exifDirectory, 9_999_999),
    );
    expect(await copy(bad, scratch('mended.tif'))).toEqual([
      'The EXIF is damaged in the source, and was not kept.',
    ]);
  });
});

describe('any file', () => {
  const photo = samplePicture({ samplesPerPixel: 4, orientation: 6 }, EVERY_BLOCK);
  const plainly =
    (picture = photo) =>
    (path: string) =>
      writePicture(picture, path);
  const tiles = { tiled: true, planar: true, chunkWidth: 16, chunkHeight: 16 };
  const lsmRecord = Buffer.alloc(300).fill(Buffer.of(1, 0, 0, 0), 16, 32);
  const seeds: Record<string, (path: string) => Promise<unknown>> = {
    'camera.tif': plainly(),
    'lzw.tif': (path) =>
      craftTiff(path, samplePicture({ planeCount: 2 }), {
        storage: { compression: COMPRESSION.lzw, predictor: 2, chunkHeight: 4 },
      }),
    'tiles.tif': (path) =>
      craftTiff(path, samplePicture({ sampleType: UINT16 }), {
        big: true,
        storage: { compression: COMPRESSION.deflate, littleEndian: false, ...tiles },
      }),
    'packed.tif': (path) =>
      craftTiff(path, samplePicture({ sampleType: { kind: 'uint', bits: 12 } }), {
        storage: { compression: COMPRESSION.packBits },
      }),
    'zeiss.tif': (path) =>
      craftTiff(path, samplePicture({ samplesPerPixel: 1 }), {
        edit: (tags) => tags.withBytes(TAG.lsmInfo, TYPE.byte, lsmRecord),
      }),
    'imagej.tif': plainly(stack),
    'stack.ome.tif': plainly(stack),
    ...Object.fromEntries(
      ['png', 'jpg', 'webp', 'avif'].map((extension) => [`photo.${extension}`, plainly()]),
    ),
  };

  it.each(Object.keys(seeds))(
    'like %s, cut or altered, gives a result or one clear line',
    async (name) => {
      await seeds[name](scratch(name));
      await expectToSurviveHarm(scratch, name);
    },
  );
});
