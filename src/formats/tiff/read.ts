import { orientationOf } from '../exif.ts';
import type { InputFile } from '../input-file.ts';
import type { Decoder, Layout, Metadata, Samples } from '../picture.ts';
import { EXPANDED_PALETTE, unlessDamaged } from '../problems.ts';
import { foreign } from '../recognise.ts';
import { readLsm } from '../stacks/lsm.ts';
import { decodePage } from './chunks.ts';
import { colourLayoutOf, ColourMap } from './colour.ts';
import type { Directory } from './directory.ts';
import { damagedTag, readTags } from './metadata.ts';
import { planReplica } from './replica.ts';
import { openSource, pageOfPlane, type TiffSource } from './source.ts';
import { TiffStructure } from './structure.ts';
import { COMPRESSION, PHOTOMETRIC, TAG } from './tags.ts';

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

function decoderOf(source: TiffSource, damage: readonly string[]): Decoder {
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
      tiff: { plan: (fileName, order) => planReplica(source, fileName, order) },
    },
    readPlane,
  };
}

export async function readTiff(file: InputFile): Promise<Decoder> {
  const structure = await TiffStructure.open(file);
  const damage: string[] = [];
  const start = await structure.read(structure.firstOffset, {
    onLoss: (code) => damage.push(damagedTag(code)),
  });
  if (await isCameraRaw(structure, start.directory)) throw foreign('a camera RAW file');
  if (start.directory.has(TAG.lsmInfo)) return readLsm(file, structure, start.directory);
  return decoderOf(await openSource(file, structure, start), damage);
}
