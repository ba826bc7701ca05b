import { type Decoder, onlySeries, type Series } from '../image/format.ts';
import type { Layout, Metadata, Samples } from '../image/picture.ts';
import { samePlanes } from '../image/samples.ts';
import { hasMark } from '../io/bytes.ts';
import { foreign } from '../io/foreign.ts';
import type { InputFile } from '../io/input-file.ts';
import { EXPANDED_PALETTE, unlessDamaged } from '../io/problems.ts';
import type { Directory } from '../metadata/directory.ts';
import { orientationOf } from '../metadata/exif.ts';
import { TiffStructure } from '../metadata/structure.ts';
import { COMPRESSION, PHOTOMETRIC, TAG } from '../metadata/tags.ts';
import { decodePage } from './chunks.ts';
import { colourLayoutOf, ColourMap } from './colour.ts';
import { readLsm } from './lsm.ts';
import { damagedTag, readTags } from './metadata.ts';
import type { TiffParts } from './plan.ts';
import { planReplica } from './replica.ts';
import { openSource, pageOfPlane, type TiffSource } from './source.ts';

/** Canon's CR2 and Phase One's IIQ. */
const RAW_MARKS = ['II*\0\x10\0\0\0CR\x02', 'II*\0\x08\0\0\0IIII'];

const SENSOR_PHOTOMETRICS: readonly unknown[] = [
  PHOTOMETRIC.colourFilterArray,
  PHOTOMETRIC.linearRaw,
];

/** Most RAW formats are TIFFs whose first page is a preview, with the sensor's data under it. */
async function isCameraRaw(structure: TiffStructure, first: Directory): Promise<boolean> {
  const isSensorData = (directory?: Directory): boolean =>
    SENSOR_PHOTOMETRICS.includes(directory?.number(TAG.photometric));
  const only = new Set([TAG.photometric]);
  for (const offset of first.numbers(TAG.subDirectories).slice(0, 8)) {
    if (isSensorData((await unlessDamaged(() => structure.read(offset, { only })))?.directory))
      return true;
  }
  return isSensorData(first) || (first.has(TAG.dngVersion) && first.has(TAG.subDirectories));
}

function decoderOf(source: TiffSource, damage: readonly string[]): Decoder<TiffParts> {
  const { file, main, stack, offsets, positions } = source;
  const { dialect, channels = [] } = stack.metadata ?? {};
  const map = ColourMap.of(main);
  // In microscopy the samples are always intensities, whatever colours they are shown in.
  const palette = map && !dialect && !map.isGradual ? map : undefined;
  const layout: Layout = {
    format: 'tiff',
    width: main.width,
    height: main.height,
    ...colourLayoutOf(main),
    ...(palette && {
      colour: 'rgb',
      samplesPerPixel: 3,
      sampleType: { kind: 'uint', bits: palette.bits },
    }),
    orientation: orientationOf(main.directory),
    planeCount: positions.length,
    axes: stack.axes,
  };

  const tags = readTags(main.directory, dialect !== undefined);
  const isTinted =
    map && !palette && channels.length <= 1 && !stack.axes.some(({ name }) => name === 'c');
  const described = isTinted ? [{ ...channels[0], lut: map.lut }] : channels;
  const isEmpty = described.every((channel) => Object.values(channel).every((value) => !value));
  const metadata: Metadata = {
    ...tags.metadata,
    ...stack.metadata,
    channels: isEmpty ? [] : described,
  };

  async function readPlane(index: number): Promise<Samples> {
    const page = await pageOfPlane(source, index);
    const samples = await decodePage(file, page);
    return palette ? (ColourMap.of(page) ?? palette).expand(samples, palette.bits) : samples;
  }

  const isYCbCr = main.directory.number(TAG.photometric) === PHOTOMETRIC.yCbCr;
  const extras = [
    ...(isYCbCr && layout.colour === 'separate' ? ['the colour space (YCbCr)'] : []),
    ...(dialect ? [`the rest of the ${dialect === 'ome' ? 'OME' : 'ImageJ'} description`] : []),
    ...(offsets.length > positions.length ? ['the pages of other sizes'] : []),
  ];
  return {
    layout,
    metadata,
    origin: {
      lossy: main.compression === COMPRESSION.jpeg,
      losses: [
        ...damage,
        ...tags.losses,
        ...(stack.losses ?? []),
        ...(palette ? [EXPANDED_PALETTE] : []),
      ],
      extras: [...extras, ...tags.extras],
      parts: {
        suits: (other) => samePlanes(layout, other) && other.planeCount >= layout.planeCount,
        plan: (fileName, order) => planReplica(source, fileName, order),
      },
    },
    readPlane,
  };
}

export async function readTiff(file: InputFile): Promise<Series<TiffParts>[]> {
  const header = await file.read(0, Math.min(file.size, 16));
  if (RAW_MARKS.some((mark) => hasMark(header, mark))) throw foreign('a camera RAW file');
  const structure = await TiffStructure.open(file);
  const damage: string[] = [];
  const start = await structure.read(structure.firstOffset, {
    onLoss: (code) => damage.push(damagedTag(code)),
  });
  if (await isCameraRaw(structure, start.directory)) throw foreign('a camera RAW file');
  if (start.directory.has(TAG.lsmInfo))
    return onlySeries(await readLsm(file, structure, start.directory));
  return onlySeries(decoderOf(await openSource(file, structure, start), damage));
}
