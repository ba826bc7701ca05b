import { checkPlanesFit, decoderOf, intervalOf } from '../image/acquisition.ts';
import { planeCountOf, sizeAlong } from '../image/axes.ts';
import { type Format, onlySeries, type Series } from '../image/format.ts';
import { checkPlaneSize } from '../image/limits.ts';
import { rampTo } from '../image/lut.ts';
import type { Axis, ChannelInfo, SampleType } from '../image/picture.ts';
import { readSamples } from '../image/stored-samples.ts';
import { MICROMETRE, positive } from '../image/units.ts';
import { decodeText, hasMark } from '../io/bytes.ts';
import { Fields } from '../io/fields.ts';
import type { InputFile } from '../io/input-file.ts';
import { damaged, unsupported } from '../io/problems.ts';

const HEADER_BYTES = 1024;

/** Offsets in the header, which grew out of MRC's. */
const AT = {
  mode: 12,
  spacing: 40,
  extendedBytes: 92,
  mark: 96,
  integersPerPlane: 128,
  floatsPerPlane: 130,
  lens: 162,
  timePoints: 180,
  sequence: 182,
  channels: 196,
  wavelengths: 198,
  titles: 224,
};

const MODES: Record<number, SampleType> = {
  0: { kind: 'uint', bits: 8 },
  1: { kind: 'int', bits: 16 },
  2: { kind: 'float', bits: 32 },
  5: { kind: 'int', bits: 16 },
  6: { kind: 'uint', bits: 16 },
  7: { kind: 'int', bits: 32 },
};

/** Fastest first. */
const SEQUENCES = [
  ['z', 't', 'c'],
  ['c', 'z', 't'],
  ['z', 'c', 't'],
] as const;

/** The first of the floats that the extended header has for each plane. */
const PLANE_FIELDS = (
  'photosensor seconds stageX stageY stageZ minimum maximum mean ' +
  'exposure neutralDensity excitation emission'
).split(' ');

/** The colour in which light up to each wavelength, in nanometres, is usually shown. */
const COLOURS = [
  [490, [0, 0, 255]],
  [560, [0, 255, 0]],
  [650, [255, 0, 0]],
  [Infinity, [255, 0, 255]],
] as const;

function channelOf(wavelength: number): ChannelInfo {
  const [, colour] = COLOURS.find(([limit]) => wavelength <= limit) ?? COLOURS[0];
  return wavelength > 0 ? { name: `${wavelength} nm`, lut: rampTo(colour) } : {};
}

function axesOf(header: Fields, planeCount: number): Axis[] {
  const [t, c] = [AT.timePoints, AT.channels].map((at) => Math.max(header.short(at), 1));
  const sizes = { t, c, z: planeCount / (t * c) };
  const sequence = SEQUENCES.at(Math.abs(header.short(AT.sequence)));
  if (!sequence || !Number.isInteger(sizes.z) || sizes.z < 1) {
    throw damaged(`its ${planeCount} planes do not fit its axes`);
  }
  return sequence.map((name) => ({ name, size: sizes[name] }));
}

/** A list for each of `PLANE_FIELDS` that the file has. */
async function readPlaneFields(
  file: InputFile,
  header: Fields,
  planeCount: number,
): Promise<Partial<Record<string, number[]>>> {
  const [integers, floats] = [AT.integersPerPlane, AT.floatsPerPlane].map((at) => header.short(at));
  const recordBytes = 4 * (integers + floats);
  const length = recordBytes * planeCount;
  if (integers < 0 || floats <= 0 || length > header.integer(AT.extendedBytes)) return {};
  const records = new Fields(await file.read(HEADER_BYTES, length), header.littleEndian);
  const listOf = (field: number): number[] =>
    Array.from({ length: planeCount }, (_, plane) =>
      records.float(plane * recordBytes + 4 * (integers + field)),
    );
  return Object.fromEntries(PLANE_FIELDS.slice(0, floats).map((name, at) => [name, listOf(at)]));
}

function frameIntervalOf(seconds: readonly number[], axes: readonly Axis[]): number | undefined {
  const at = axes.findIndex(({ name }) => name === 't');
  const stride = planeCountOf(axes.slice(0, at));
  return intervalOf(Array.from({ length: axes[at].size }, (_, step) => seconds[step * stride]));
}

async function readDeltaVision(file: InputFile): Promise<Series[]> {
  const bytes = await file.read(0, HEADER_BYTES);
  const header = new Fields(bytes, hasMark(bytes, '\xa0\xc0', AT.mark));
  const [width, height, planeCount, mode] = [0, 4, 8, AT.mode].map((at) => header.integer(at));
  if (!(mode in MODES)) throw unsupported(`a DeltaVision file of pixel type ${mode}`);
  const coding = { sampleType: MODES[mode], littleEndian: header.littleEndian };
  const start = HEADER_BYTES + Math.max(header.integer(AT.extendedBytes), 0);
  const planeBytes = (width * height * coding.sampleType.bits) / 8;
  const axes = axesOf(header, planeCount);
  checkPlaneSize({ width, height, samplesPerPixel: 1 });
  checkPlanesFit(file, start, planeBytes, planeCount);

  const planes = await readPlaneFields(file, header, planeCount);
  const [x, y = x, z] = [0, 4, 8].map((at) => positive(header.float(AT.spacing + at)));
  const wavelengths = Array.from({ length: sizeAlong(axes, 'c') }, (_, at) =>
    at < 5 ? header.short(AT.wavelengths + 2 * at) : 0,
  );
  const titles = Array.from({ length: 10 }, (_, at) =>
    decodeText(bytes.subarray(AT.titles + 80 * at, AT.titles + 80 * (at + 1))).trim(),
  ).filter(Boolean);
  const text = JSON.stringify({ titles, lens: header.short(AT.lens), wavelengths, planes });
  return onlySeries(
    decoderOf({
      format: 'deltavision',
      width,
      height,
      sampleType: coding.sampleType,
      axes,
      metadata: {
        pixelSize: x && y ? { x, y, z, unit: MICROMETRE } : undefined,
        frameInterval: frameIntervalOf(planes.seconds ?? [], axes),
        channels: wavelengths.map(channelOf),
        annotations: [{ namespace: 'deltavision/header', text }],
      },
      readPlane: (index) => readSamples(file, start + index * planeBytes, width * height, coding),
    }),
  );
}

export const deltaVision: Format = {
  id: 'deltavision',
  name: 'DeltaVision',
  resultExtension: '.ome.tif',
  reader: {
    source: 'file',
    extensions: ['.dv', '.r3d'],
    recognises: (start) => ['\xa0\xc0', '\xc0\xa0'].some((mark) => hasMark(start, mark, AT.mark)),
    read: readDeltaVision,
  },
};
