import { hasMark, uintLE } from '../io/bytes.ts';
import { groupBy } from '../image/groups.ts';
import type { InputFile } from '../io/input-file.ts';
import { checkPlaneCount } from '../image/limits.ts';
import type { Decoder, Format, Series } from '../image/format.ts';
import type { Axis, ChannelInfo, Metadata } from '../image/picture.ts';
import { damaged, unlessDamaged } from '../io/problems.ts';
import { decoderOf, missingPlanes } from '../image/acquisition.ts';
import { coordinatesOf, planeCountOf } from '../image/axes.ts';
import { rampTo } from '../image/lut.ts';
import { MICROMETRE, positive } from '../image/units.ts';
import { CHUNK_MARK, Chunks } from './chunks.ts';
import { fitLoops, type Loop, loopsOf } from './experiment.ts';
import { Frames } from './frames.ts';
import { parseBinaryVariant, parseXmlVariant, Variant } from './variant.ts';

interface Channel extends ChannelInfo {
  /** Its samples among those of a frame's pixel: one, or red, green and blue. */
  readonly components: readonly number[];
}

/** Empty, if the file has no such chunk. Those about a frame are read for the first. */
async function readTree(chunks: Chunks, name: string, frame = ''): Promise<Variant> {
  const binary = await chunks.read(`${name}LV${frame}`);
  const xml = binary ? undefined : await chunks.read(name + frame);
  const tree = binary ? parseBinaryVariant(binary) : xml ? parseXmlVariant(xml) : new Variant();
  return tree.entries.length === 1 ? (tree.children[0] ?? tree) : tree;
}

function channelsOf(picture: Variant, componentCount: number): Channel[] {
  const planes = picture.child('sPicturePlanes');
  const list = planes.child(planes.get('sPlaneNew') ? 'sPlaneNew' : 'sPlane');
  const stated = Math.min(planes.number('uiCount') ?? Infinity, list.entries.length);
  let next = 0;
  const channels = Array.from({ length: stated }, (_, at): Channel => {
    const plane = list.get(`a${at}`) ? list.child(`a${at}`) : (list.children[at] ?? new Variant());
    const isColour = plane.number('uiCompCount') === 3;
    const [first, colour] = [next, plane.number('uiColor')];
    next += isColour ? 3 : 1;
    return {
      name: plane.text('sDescription') ?? plane.text('sOpticalConfigName'),
      lut: colour && !isColour ? rampTo(uintLE(colour >>> 0, 4)) : undefined,
      // Colour cameras store blue first.
      components: isColour ? [first + 2, first + 1, first] : [first],
    };
  });
  if (next === componentCount) return channels;
  return Array.from({ length: componentCount }, (_, at) => ({ components: [at] }));
}

function pixelSizeOf(picture: Variant, calibration: Variant, z?: number): Metadata['pixelSize'] {
  const [source] = [picture, calibration].filter(
    (each) => positive(each.number('dCalibration')) && each.number('bCalibrated') !== 0,
  );
  const x = source?.number('dCalibration');
  return x
    ? { x, y: x * (positive(source.number('dAspect')) ?? 1), z, unit: MICROMETRE }
    : undefined;
}

async function frameIntervalOf(
  loops: readonly Loop[],
  frames: Frames,
): Promise<number | undefined> {
  const at = loops.findIndex(({ name, size }) => name === 't' && size > 1);
  if (at < 0) return undefined;
  const { step, size } = loops[at];
  const last = (size - 1) * planeCountOf(loops.slice(0, at));
  return step ?? positive(((await frames.timeOf(last)) - (await frames.timeOf(0))) / (size - 1));
}

/** The frames of each position, in order. */
function framesByPosition(loops: readonly Loop[]): number[][] {
  const all = Array.from({ length: planeCountOf(loops) }, (_, frame) => frame);
  const positionOf = (frame: number): string =>
    coordinatesOf(frame, loops)
      .filter((_, at) => loops[at].name === 'position')
      .join();
  return [...groupBy(all, positionOf).values()];
}

async function readNd2(file: InputFile): Promise<Series[]> {
  const chunks = await Chunks.open(file);
  const attributes = await readTree(chunks, 'ImageAttributes');
  if (attributes.entries.length === 0) throw damaged('its header gives no size');
  const frames = new Frames(chunks, attributes);
  await frames.check();
  const experiment = await readTree(chunks, 'ImageMetadata');
  const picture = await readTree(chunks, 'ImageMetadataSeq', '|0');
  const calibration = await readTree(chunks, 'ImageCalibration', '|0');
  const text = await unlessDamaged(() => readTree(chunks, 'ImageTextInfo'));

  const loops = fitLoops(loopsOf(experiment), frames.count);
  const metadata = {
    pixelSize: pixelSizeOf(picture, calibration, loops.find(({ name }) => name === 'z')?.step),
    frameInterval: await frameIntervalOf(loops, frames),
    annotations: [
      {
        namespace: 'nikon.com/nd2/metadata',
        text: JSON.stringify({ attributes, experiment, picture, calibration, text }),
      },
    ],
  };
  const spare = frames.count - planeCountOf(loops);
  const leftOut = `The last ${spare} of the file's ${frames.count} frames belong to no step of its experiment, and were left out.`;
  const axes = loops.flatMap(({ name, size }): Axis[] =>
    name === 'position' ? [] : [{ name, size }],
  );
  const names = loops.find(({ name }) => name === 'position')?.positionNames;
  // Grey and colour channels cannot share a series.
  const kinds = groupBy(channelsOf(picture, frames.components), (each) => each.components.length);
  checkPlaneCount(planeCountOf(loops) * frames.components);

  function open(numbers: readonly number[], channels: readonly Channel[]): Decoder {
    const taken = numbers.filter((number) => frames.present.has(number)).length;
    return decoderOf({
      format: 'nd2',
      width: frames.width,
      height: frames.height,
      samplesPerPixel: channels[0].components.length,
      sampleType: frames.sampleType,
      axes: [{ name: 'c', size: channels.length }, ...axes],
      metadata: { ...metadata, channels: channels.map(({ name, lut }) => ({ name, lut })) },
      losses: [
        ...missingPlanes(taken * channels.length, numbers.length * channels.length),
        ...(spare > 0 ? [leftOut] : []),
      ],
      readPlane: (index) =>
        frames.read(
          numbers[Math.floor(index / channels.length)],
          channels[index % channels.length].components,
        ),
    });
  }

  return framesByPosition(loops).flatMap((numbers, position) =>
    [...kinds.values()].map((channels) => ({
      name: names?.[position],
      open: () => open(numbers, channels),
    })),
  );
}

/** Nikon's format. Each position of the stage is a series. */
export const nd2: Format = {
  id: 'nd2',
  name: 'ND2',
  resultExtension: '.ome.tif',
  reader: {
    source: 'file',
    extensions: ['.nd2'],
    recognises: (start) => hasMark(start, CHUNK_MARK),
    read: readNd2,
  },
};
