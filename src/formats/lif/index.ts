import { decoderOf } from '../image/acquisition.ts';
import { coordinatesOf, planeCountOf } from '../image/axes.ts';
import type { Decoder, Format, Series } from '../image/format.ts';
import { groupBy } from '../image/groups.ts';
import { checkClaim } from '../image/limits.ts';
import type { Axis, Metadata, Samples } from '../image/picture.ts';
import { decodeSamples, gatherSamples } from '../image/stored-samples.ts';
import { MICROMETRE } from '../image/units.ts';
import type { InputFile } from '../io/input-file.ts';
import { sharedBytes } from '../io/memory.ts';
import { cutShort, damaged, unsupported } from '../io/problems.ts';
import { children, readXml, type XmlElement } from '../metadata/xml.ts';
import { type Block, isLif, readBlocks, readDocument } from './container.ts';
import {
  type Channel,
  channelsOf,
  DIMENSION,
  type Dimension,
  dimensionsOf,
} from './description.ts';

const SINGLE: Dimension = { id: 0, name: 'other', size: 1, stride: 0 };

/** An image's dimensions: the two of its planes, and the rest, fastest first. */
interface Geometry {
  readonly columns: Dimension;
  readonly rows: Dimension;
  readonly others: readonly Dimension[];
}

function geometryOf(dimensions: readonly Dimension[]): Geometry {
  const columns = dimensions.find(({ id }) => id === DIMENSION.x) ?? dimensions[0] ?? SINGLE;
  const rest = dimensions.filter((each) => each !== columns && each.size > 1);
  // A line scan has no second direction in space, and its rows are times.
  const rows = rest.find(({ name }) => name === 'z') ?? rest[0] ?? SINGLE;
  return { columns, rows, others: rest.filter((each) => each !== rows) };
}

/** The bytes from the first sample along these dimensions to the last. */
function spanOf(dimensions: readonly Dimension[]): number {
  return dimensions.reduce((sum, { size, stride }) => sum + (size - 1) * stride, 0);
}

/** An acquisition that was stopped has fewer steps of its slowest dimension than were planned. */
function whatWasTaken(geometry: Geometry, pixelEnd: number, { length }: Block): Geometry {
  const { columns, rows, others } = geometry;
  const excess = pixelEnd + spanOf([columns, rows, ...others]) - length;
  if (excess <= 0) return geometry;
  const slowest = others.at(-1) ?? SINGLE;
  const size = slowest.size - Math.ceil(excess / slowest.stride);
  if (size < 1) throw damaged('it holds far too little data for the size that it claims');
  return {
    columns,
    rows,
    others: [...others.slice(0, -1), { ...slowest, size, steps: undefined }],
  };
}

async function readPlane(
  file: InputFile,
  start: number,
  { columns, rows }: Geometry,
  { sampleType, offsets }: Channel,
): Promise<Samples> {
  const sampleBytes = sampleType.bits / 8;
  const first = Math.min(...offsets);
  const length = Math.max(...offsets) - first + spanOf([columns, rows]) + sampleBytes;
  const memory = sharedBytes(columns.size * rows.size * offsets.length * sampleBytes);
  const strides = {
    width: columns.size,
    height: rows.size,
    sampleBytes,
    pixelBytes: columns.stride,
    rowBytes: rows.stride,
    offsets: offsets.map((offset) => offset - first),
  };
  gatherSamples(await file.read(start + first, length), strides, memory);
  return decodeSamples(memory, { sampleType, littleEndian: true });
}

function calibrationOf({ columns, rows, others }: Geometry): Partial<Metadata> {
  const x = columns.id === DIMENSION.x ? columns.step : undefined;
  const y = rows.name === 'z' ? rows.step : x;
  const z = others.find(({ name }) => name === 'z')?.step;
  return {
    pixelSize: x && y ? { x, y, z, unit: MICROMETRE } : undefined,
    frameInterval: others.find(({ id }) => id === DIMENSION.t)?.step,
  };
}

interface Stored {
  readonly file: InputFile;
  readonly block: Block | undefined;
  readonly xml: string;
}

function openImage({ file, block, xml }: Stored, planned: Geometry, channels: Channel[]): Decoder {
  if (!block || block.offset + block.length > file.size) throw cutShort('before this image does');
  const [{ sampleType, offsets }] = channels;
  const last = channels.reduce((most, channel) => Math.max(most, ...channel.offsets), 0);
  const geometry = whatWasTaken(planned, last + sampleType.bits / 8, block);
  const { columns, rows, others } = geometry;
  const axes: Axis[] = [
    { name: 'c', size: channels.length },
    ...others.map(({ name, size, steps }) => ({ name, size, ...(steps && { steps }) })),
  ];
  const pixelBytes = (offsets.length * sampleType.bits) / 8;
  checkClaim(planeCountOf([columns, rows, ...axes]) * pixelBytes, block.length);
  return decoderOf({
    format: 'lif',
    width: columns.size,
    height: rows.size,
    samplesPerPixel: offsets.length,
    sampleType,
    axes,
    metadata: {
      ...calibrationOf(geometry),
      channels: channels.map(({ name, lut }) => ({ name, lut })),
      annotations: [{ namespace: 'leica-microsystems.com/lif/metadata', text: xml }],
    },
    losses:
      geometry === planned ? [] : ['The acquisition stopped early. Its whole steps were kept.'],
    readPlane(index) {
      const [channel, ...steps] = coordinatesOf(index, axes);
      const start = steps.reduce((sum, step, at) => sum + step * others[at].stride, block.offset);
      return readPlane(file, start, geometry, channels[channel]);
    },
  });
}

function seriesOf(element: XmlElement, name: string, stored: Stored): Series[] {
  const [photons] = children(element, 'Data', 'SingleMoleculeDetection');
  if (photons?.attributes.IsImage === 'true') {
    const open = (): never => {
      throw unsupported("FLIM's raw list of photons", 'from LAS X as an image');
    };
    return [{ name, open }];
  }
  const [image] = children(element, 'Data', 'Image');
  // An image that was set up and never taken has no samples.
  if (!image || stored.block?.length === 0) return [];
  const geometry = geometryOf(dimensionsOf(image));
  const kinds = groupBy(channelsOf(image, geometry.columns.stride), ({ sampleType, offsets }) =>
    [sampleType.kind, sampleType.bits, offsets.length].join(),
  );
  return [...kinds.values()].map((channels) => ({
    name,
    open: () => openImage(stored, geometry, channels),
  }));
}

async function readLif(file: InputFile): Promise<Series[]> {
  const { xml, end } = await readDocument(file);
  const root = readXml(xml, { includeOffsets: true });
  if (!root) throw damaged('its description makes no sense');
  const blocks = await readBlocks(file, end, Number(root.attributes.Version));

  function walk(element: XmlElement, folders: readonly string[]): Series[] {
    const path = [...folders, element.attributes.Name ?? ''];
    const [data] = children(element, 'Data');
    const { MemoryBlockID, Size } = children(element, 'Memory')[0]?.attributes ?? {};
    const block = Number(Size) > 0 ? blocks.get(MemoryBlockID) : { offset: 0, length: 0 };
    // The first name is the project's.
    const name = path.slice(path.length > 1 ? 1 : 0).join('/');
    return [
      ...(data
        ? seriesOf(element, name, { file, block, xml: xml.slice(data.start, data.end) })
        : []),
      ...children(element, 'Children', 'Element').flatMap((child) => walk(child, path)),
    ];
  }
  return children(root, 'Element').flatMap((element) => walk(element, []));
}

/** Leica's format. Each image of the project is a series. */
export const lif: Format = {
  id: 'lif',
  name: 'LIF',
  resultExtension: '.ome.tif',
  reader: { source: 'file', extensions: ['.lif'], recognises: isLif, read: readLif },
};
