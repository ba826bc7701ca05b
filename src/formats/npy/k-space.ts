import { checkPlanesFit, decoderOf } from '../image/acquisition.ts';
import type { Series } from '../image/format.ts';
import { onlySeries } from '../image/format.ts';
import { readSamples } from '../image/stored-samples.ts';
import { hasMark } from '../io/bytes.ts';
import type { InputFile } from '../io/input-file.ts';
import { FileProblem } from '../io/problems.ts';
import { NPY_MARK, readNpyHeader } from './header.ts';
import { fortranReader } from './index.ts';

const ADVICE = 'Save a complex array with numpy.save, with zeros where it was not sampled.';

/** A complex array, whose last two axes are a slice's. Each pixel has a real and an imaginary sample. */
export async function readKSpace(file: InputFile): Promise<Series[]> {
  if (!hasMark(await file.read(0, Math.min(NPY_MARK.length, file.size)), NPY_MARK)) {
    throw new FileProblem(`k-space must be a NumPy file, and this is not. ${ADVICE}`);
  }
  const { type, shape, isFortran, start } = await readNpyHeader(file);
  const bytes = Number(/^[<>=]?c(8|16)$/.exec(type)?.[1]);
  if (!bytes) {
    throw new FileProblem(
      `k-space must be complex64 or complex128, and this array is not. ${ADVICE}`,
    );
  }
  if (shape.length < 2 || shape.includes(0)) {
    throw new FileProblem(`an array of shape (${shape.join(', ')}) holds no slice. ${ADVICE}`);
  }
  const [height, width] = shape.slice(-2);
  const leading = shape.slice(0, -2).map((size) => ({ size }));
  const count = leading.reduce((product, { size }) => product * size, 1);
  const planeBytes = width * height * bytes;
  checkPlanesFit(file, start, planeBytes, count);
  const sampleType = { kind: 'float', bits: 4 * bytes } as const;
  const coding = { sampleType, littleEndian: !type.startsWith('>') };
  const size = { width, height, samplesPerPixel: 2 };
  return onlySeries(
    decoderOf({
      ...size,
      format: 'npy',
      sampleType,
      axes: leading
        .toReversed()
        .map(({ size }, at) => ({ name: at === 0 ? 'page' : 'other', size })),
      metadata: { channels: [] },
      readPlane: isFortran
        ? fortranReader(file, start, { ...size, leading, isComplex: true }, coding)
        : (index) => readSamples(file, start + index * planeBytes, 2 * width * height, coding),
    }),
  );
}
