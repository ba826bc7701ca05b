import type { Decoder } from '../image/format.ts';
import { DIALECT_NAMES, type Layout, type Metadata, type Samples } from '../image/picture.ts';
import { blankPlane, samePlanes } from '../image/samples.ts';
import { EXPANDED_PALETTE } from '../io/problems.ts';
import { orientationOf } from '../metadata/exif.ts';
import { COMPRESSION, PHOTOMETRIC, TAG } from '../metadata/tags.ts';
import { decodePage } from './chunks.ts';
import { colourLayoutOf, ColourMap } from './colour.ts';
import { METAMORPH_TAGS, readTags } from './metadata.ts';
import { canOverlay, overlay } from './overlay.ts';
import type { TiffParts } from './plan.ts';
import { planReplica } from './replica.ts';
import { pageAt, planePages, type TiffSource } from './source.ts';

/** These are cleaned as separate channels, whose meaning only the source's tags keep. */
const COLOUR_SPACES: Partial<Record<number, string>> = {
  [PHOTOMETRIC.yCbCr]: 'YCbCr',
  [PHOTOMETRIC.cieLab]: 'Lab',
  [PHOTOMETRIC.iccLab]: 'Lab',
};

function extrasOf(source: TiffSource, layout: Layout): string[] {
  const { main, stack, offsets, ome } = source;
  const space = COLOUR_SPACES[main.directory.number(TAG.photometric) ?? 0];
  const { dialect } = stack.metadata ?? {};
  return [
    space && layout.colour === 'separate' && `the colour space (${space})`,
    (dialect === 'ome' || dialect === 'imagej') &&
      `the rest of the ${DIALECT_NAMES[dialect]} description`,
    ome?.metadataFile && `the axes and calibration, which are in ${ome.metadataFile}`,
    offsets.length > planePages(source).length && 'the pages of other sizes',
    METAMORPH_TAGS.some((code) => main.directory.has(code)) &&
      canOverlay(source) &&
      "MetaMorph's own tags",
  ].filter((extra): extra is string => Boolean(extra));
}

function absenceOf(source: TiffSource): string[] {
  const absent = source.positions.length - planePages(source).length;
  const planes = absent === 1 ? 'One plane was' : `${absent} planes were`;
  return absent > 0
    ? [`${planes} never acquired. Where the result needs a plane there, it is black.`]
    : [];
}

/** GDAL's tag holds the value as text. */
function noDataOf({ directory }: TiffSource['main']): Pick<Layout, 'noData'> {
  const noData = Number.parseFloat(directory.texts(TAG.gdalNoData).at(0) ?? '');
  return Number.isFinite(noData) ? { noData } : {};
}

/** All the planes of one file. `damage` is what was lost in reading its first directory. */
export function decoderOf(source: TiffSource, damage: readonly string[]): Decoder<TiffParts> {
  const { file, main, stack, positions } = source;
  const { dialect, channels = [] } = stack.metadata ?? {};
  const map = ColourMap.of(main);
  // In microscopy the samples are always intensities, whatever colours they are shown in.
  const isLut = dialect !== undefined || (positions.length > 1 ? map?.isRamp : map?.isGradual);
  const palette = isLut ? undefined : map;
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
    ...(!palette && noDataOf(main)),
    orientation: orientationOf(main.directory),
    planeCount: positions.length,
    axes: stack.axes,
  };

  const isOverlaid = canOverlay(source);
  const tags = readTags(
    main.directory.without(...(isOverlaid ? METAMORPH_TAGS : [])),
    dialect !== undefined,
  );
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
    const position = positions[index];
    if (position === undefined) return blankPlane(layout);
    const page = await pageAt(source, position);
    const samples = await decodePage(file, page);
    return palette ? (ColourMap.of(page) ?? palette).expand(samples, palette.bits) : samples;
  }

  return {
    layout,
    metadata,
    origin: {
      lossy: main.compression === COMPRESSION.jpeg,
      losses: [
        ...damage,
        ...tags.losses,
        ...(stack.losses ?? []),
        ...absenceOf(source),
        ...(palette ? [EXPANDED_PALETTE] : []),
      ],
      extras: [...extrasOf(source, layout), ...tags.extras],
      parts: {
        positions,
        suits: (other) => samePlanes(layout, other) && other.planeCount >= layout.planeCount,
        plan: (fileName, order) => planReplica(source, fileName, order),
        overlay: isOverlaid ? (result, order) => overlay(source, result, order) : undefined,
      },
    },
    readPlane,
  };
}
