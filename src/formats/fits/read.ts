import { decoderOf } from '../image/acquisition.ts';
import type { Decoder, Series } from '../image/format.ts';
import type { Axis } from '../image/picture.ts';
import { gatherSamples } from '../image/stored-samples.ts';
import type { InputFile } from '../io/input-file.ts';
import { sharedBytes } from '../io/memory.ts';
import { FileProblem } from '../io/problems.ts';
import { codingOf, decodeFits, isScaled } from './samples.ts';
import { readUnits, type Unit } from './units.ts';

/** The image's own header, and the file around it, which a result takes over. */
export interface FitsParts {
  readonly file: InputFile;
  readonly unit: Unit;
  readonly hasOtherImages: boolean;
}

function isCompressed({ header }: Unit): boolean {
  return header.text('ZIMAGE') === 'T';
}

function isImage({ header, sizes }: Unit): boolean {
  const isArray = (header.text('XTENSION') ?? 'IMAGE') === 'IMAGE';
  return isArray && sizes.length >= 2 && sizes.every((size) => size > 0);
}

/** Stacking programs write a colour image as three planes, and do not name that axis. */
function isColour({ header, sizes }: Unit): boolean {
  return sizes.length === 3 && sizes[2] === 3 && (header.text('CTYPE3') ?? 'RGB') === 'RGB';
}

function axesOf({ header, sizes }: Unit): Axis[] {
  return sizes.slice(2).map((size, at) => {
    const isTime = /^(TIME|UTC|TAI|MJD)/.test(header.text(`CTYPE${at + 3}`) ?? '');
    return { name: isTime ? 't' : 'page', size };
  });
}

function openImage(parts: FitsParts, hasOtherUnits: boolean): Decoder<FitsParts> {
  const { file, unit } = parts;
  if (isCompressed(unit)) {
    throw new FileProblem('Kindred cannot read a compressed FITS image. Unpack it with funpack.');
  }
  const { header, sizes, dataStart } = unit;
  const [width, height] = sizes;
  const coding = codingOf(header);
  const sampleBytes = coding.stored.bits / 8;
  const colourBytes = width * height * sampleBytes;
  const offsets = isColour(unit) ? [0, colourBytes, 2 * colourBytes] : [0];
  const planeBytes = offsets.length * colourBytes;
  const rowBytes = width * sampleBytes;
  const strides = { width, height, sampleBytes, pixelBytes: sampleBytes, rowBytes, offsets };
  return decoderOf({
    format: 'fits',
    width,
    height,
    samplesPerPixel: offsets.length,
    sampleType: coding.sampleType,
    axes: isColour(unit) ? [] : axesOf(unit),
    metadata: { description: header.text('OBJECT'), channels: [] },
    extras: [
      'the FITS header',
      ...(isScaled(header) ? ['the scale of the values (BSCALE and BZERO)'] : []),
      ...(hasOtherUnits ? ["the file's other extensions"] : []),
    ],
    parts,
    async readPlane(index) {
      const memory = sharedBytes(planeBytes);
      const bytes = await file.read(dataStart + index * planeBytes, planeBytes);
      gatherSamples(bytes, strides, memory);
      return decodeFits(memory, coding);
    },
  });
}

export async function readFits(file: InputFile): Promise<Series<FitsParts>[]> {
  const units = await readUnits(file);
  const images = units.filter((unit) => isImage(unit) || isCompressed(unit));
  if (images.length === 0) throw new FileProblem('this FITS file holds no image.');
  return images.map((unit) => ({
    name: unit.header.text('EXTNAME'),
    open: () => openImage({ file, unit, hasOtherImages: images.length > 1 }, units.length > 1),
  }));
}
