import { checkPlanesFit, decoderOf } from '../image/acquisition.ts';
import { onlySeries, type Series } from '../image/format.ts';
import type { Axis, Metadata, Samples } from '../image/picture.ts';
import { createSamples } from '../image/samples.ts';
import { readSamples } from '../image/stored-samples.ts';
import { positive } from '../image/units.ts';
import { Fields } from '../io/fields.ts';
import { lastExtension } from '../io/file-names.ts';
import type { InputFile } from '../io/input-file.ts';
import { damaged, unsupported } from '../io/problems.ts';
import {
  AT,
  COMPLEX_MODES,
  HEADER_BYTES,
  headerOf,
  MODE,
  type MrcParts,
  planeBytesOf,
  sampleTypeOf,
  SPACE_GROUP,
  triple,
} from './header.ts';

/** Particles and tilt series. Many programs leave the space group 0 for a volume too. */
const STACK_EXTENSIONS = ['.mrcs', '.st', '.ali'];

function axesOf(header: Fields, path: string): Axis[] {
  const [count, depth] = [AT.size, AT.grid].map((at) => triple(header, at)[2]);
  const group = header.integer(AT.spaceGroup);
  if (group >= SPACE_GROUP.volumes && depth > 0 && count % depth === 0) {
    return [
      { name: 'z', size: depth },
      { name: 't', size: count / depth },
    ];
  }
  const isStack =
    group === SPACE_GROUP.images &&
    (depth !== count || STACK_EXTENSIONS.includes(lastExtension(path)));
  return [{ name: isStack ? 'page' : 'z', size: count }];
}

function pixelSizeOf(header: Fields): Metadata['pixelSize'] {
  const [x, y, z] = triple(header, AT.grid).map((steps, axis) =>
    positive((header.float(AT.cell + 4 * axis) / steps).toPrecision(7)),
  );
  return x && y ? { x, y, z, unit: 'Å' } : undefined;
}

/** Two samples in a byte, the left one in its low half. Each row starts with a new byte. */
function unpackNibbles(bytes: Buffer, width: number, height: number): Samples {
  const samples = createSamples({ kind: 'uint', bits: 4 }, width * height);
  const rowBytes = bytes.length / height;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      samples[y * width + x] = (bytes[y * rowBytes + (x >> 1)] >> (4 * (x & 1))) & 15;
    }
  }
  return samples;
}

export async function readMrc(file: InputFile): Promise<Series<MrcParts>[]> {
  const header = headerOf(await file.read(0, HEADER_BYTES));
  if (!header || header.integer(AT.extendedBytes) < 0) throw damaged('its header makes no sense');
  const mode = header.integer(AT.mode);
  if (COMPLEX_MODES.includes(mode)) {
    throw unsupported('an MRC file of complex numbers', 'in real space');
  }
  const [width, height, count] = triple(header, AT.size);
  const start = HEADER_BYTES + header.integer(AT.extendedBytes);
  const planeBytes = planeBytesOf(header);
  checkPlanesFit(file, start, planeBytes, count);
  const { littleEndian } = header;
  const coding = { sampleType: sampleTypeOf(header), littleEndian };
  const samplesPerPixel = mode === MODE.rgb ? 3 : 1;
  return onlySeries(
    decoderOf({
      format: 'mrc',
      width,
      height,
      samplesPerPixel,
      sampleType: coding.sampleType,
      axes: axesOf(header, file.path),
      metadata: { pixelSize: pixelSizeOf(header), channels: [] },
      extras: ["the MRC header (origin, the cell's axes, labels and any extended header)"],
      parts: new Fields(await file.read(0, start), littleEndian),
      async readPlane(index) {
        const offset = start + index * planeBytes;
        return mode === MODE.nibbles
          ? unpackNibbles(await file.read(offset, planeBytes), width, height)
          : readSamples(file, offset, width * height * samplesPerPixel, coding);
      },
    }),
  );
}
