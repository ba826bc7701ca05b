import { checkPlanesFit, decoderOf, unheldByArrays } from '../image/acquisition.ts';
import { coordinatesOf, planeCountOf } from '../image/axes.ts';
import { type Encoder, type Format, onlySeries, type Order, type Series } from '../image/format.ts';
import type { Layout, Samples } from '../image/picture.ts';
import { samplesInPlane } from '../image/samples.ts';
import {
  bytesInSample,
  type Coding,
  decodeSamples,
  encodeSamples,
  gatherSamples,
  readSamples,
} from '../image/stored-samples.ts';
import type { AtomicFile } from '../io/atomic-file.ts';
import { hasMark } from '../io/bytes.ts';
import type { InputFile } from '../io/input-file.ts';
import { sharedBytes } from '../io/memory.ts';
import { FileProblem } from '../io/problems.ts';
import {
  NPY_MARK,
  type NpyHeader,
  readNpyHeader,
  sampleTypeOf,
  serialiseNpyHeader,
} from './header.ts';

/** In Fortran's order each plane is spread over the whole array, which must then be in memory. */
const MAX_FORTRAN_BYTES = 2 ** 30;

const MAX_SAMPLES_PER_PIXEL = 4;

interface Shape extends Pick<Layout, 'width' | 'height' | 'samplesPerPixel'> {
  /** The axes before a plane's, slowest first. */
  readonly leading: readonly { readonly size: number }[];
  /** Whether a pixel's two samples are one element, which no order of axes parts. */
  readonly isComplex?: boolean;
}

/** As in scikit-image, a last axis of up to four is a pixel's samples. */
function shapeOf({ shape }: NpyHeader): Shape {
  if (shape.length < 2)
    throw new FileProblem('this array is no image: it needs at least two axes.');
  const hasSamples = shape.length > 2 && shape[shape.length - 1] <= MAX_SAMPLES_PER_PIXEL;
  const first = shape.length - (hasSamples ? 3 : 2);
  const [height, width, samplesPerPixel = 1] = shape.slice(first);
  return {
    width,
    height,
    samplesPerPixel,
    leading: shape.slice(0, first).map((size) => ({ size })),
  };
}

export function fortranReader(
  file: InputFile,
  start: number,
  shape: Shape,
  coding: Coding,
): (index: number) => Promise<Samples> {
  const { width, height, samplesPerPixel, leading, isComplex } = shape;
  const sampleBytes = bytesInSample(coding.sampleType);
  const elementBytes = isComplex ? 2 * sampleBytes : sampleBytes;
  const rowBytes = planeCountOf(leading) * elementBytes;
  const length = planeCountOf(leading) * sampleBytes * samplesInPlane(shape);
  if (length > MAX_FORTRAN_BYTES) {
    throw new FileProblem(
      "this array is in Fortran's order and over 1 GB. Save numpy.ascontiguousarray of it.",
    );
  }
  const pixelBytes = rowBytes * height;
  const offsets = Array.from(
    { length: samplesPerPixel },
    (_, at) => at * (isComplex ? sampleBytes : pixelBytes * width),
  );
  let whole: Promise<Buffer> | undefined;
  return async (index) => {
    const first = coordinatesOf(index, leading.toReversed()).reduce(
      (sum, step, at) => sum * leading[leading.length - 1 - at].size + step,
      0,
    );
    const bytes = (await (whole ??= file.read(start, length))).subarray(first * elementBytes);
    const memory = sharedBytes(samplesInPlane(shape) * sampleBytes);
    const strides = { width, height, sampleBytes, pixelBytes, rowBytes, offsets };
    gatherSamples(bytes, strides, memory);
    return decodeSamples(memory, coding);
  };
}

async function readNpy(file: InputFile): Promise<Series<NpyHeader>[]> {
  const header = await readNpyHeader(file);
  const sampleType = sampleTypeOf(header.type);
  if (!sampleType) {
    const what = header.type.includes('c')
      ? 'complex numbers, which only "reconstruct" takes'
      : 'objects, records or text';
    throw new FileProblem(`this array holds ${what}. Save an array of integers or floats.`);
  }
  const coding = { sampleType, littleEndian: !header.type.startsWith('>') };
  const shape = shapeOf(header);
  const [count, length] = [planeCountOf(shape.leading), samplesInPlane(shape)];
  if (count * length === 0) throw new FileProblem('this array is empty.');
  const planeBytes = length * bytesInSample(sampleType);
  checkPlanesFit(file, header.start, planeBytes, count);
  return onlySeries(
    decoderOf({
      ...shape,
      format: 'npy',
      sampleType,
      axes: [{ name: 'page', size: count }],
      metadata: { channels: [] },
      parts: header,
      readPlane: header.isFortran
        ? fortranReader(file, header.start, shape, coding)
        : (index) => readSamples(file, header.start + index * planeBytes, length, coding),
    }),
  );
}

async function encodeNpy(file: AtomicFile, { layout, origin }: Order<NpyHeader>): Promise<Encoder> {
  const { width, height, samplesPerPixel, sampleType, axes } = layout;
  const { type = '', shape: kept } = origin.parts ?? {};
  const coding = { sampleType, littleEndian: !type.startsWith('>') };
  const bytes = bytesInSample(sampleType);
  const order = bytes === 1 ? '|' : coding.littleEndian ? '<' : '>';
  const letter = sampleType.bits === 1 ? 'b' : sampleType.kind[0];
  const leading = axes.map(({ size }) => size).reverse();
  const shape = [...leading, height, width, ...(samplesPerPixel > 1 ? [samplesPerPixel] : [])];
  const isSameSize = kept?.reduce((a, b) => a * b) === shape.reduce((a, b) => a * b);
  const header = serialiseNpyHeader(`${order}${letter}${bytes}`, isSameSize ? kept : shape);
  await file.write(header, 0);
  return {
    writePlane: (index, samples) =>
      file.write(encodeSamples(samples, coding), header.length + index * samples.length * bytes),
    finish: () => Promise.resolve(),
  };
}

/** NumPy's file of one array. */
export const npy: Format<NpyHeader> = {
  id: 'npy',
  name: 'NumPy',
  reader: {
    source: 'file',
    extensions: ['.npy'],
    recognises: (start) => hasMark(start, NPY_MARK),
    read: readNpy,
  },
  writer: {
    target: 'file',
    extensions: ['.npy'],
    fit: (source) => ({ unheld: unheldByArrays(source) }),
    encode: encodeNpy,
  },
};
