import { unheldByArrays } from '../image/acquisition.ts';
import { reorder, sizeAlong } from '../image/axes.ts';
import type { Encoder, Fit, Order } from '../image/format.ts';
import type { Layout, Samples } from '../image/picture.ts';
import { encodeSamples } from '../image/stored-samples.ts';
import { convertLength } from '../image/units.ts';
import type { AtomicFile } from '../io/atomic-file.ts';
import { Fields } from '../io/fields.ts';
import { FileProblem } from '../io/problems.ts';
import {
  AT,
  HEADER_BYTES,
  MODE,
  type MrcParts,
  planeBytesOf,
  sampleTypeOf,
  SPACE_GROUP,
  triple,
} from './header.ts';

/** The mode that holds these samples, or else that of floats. */
function modeFor({ samplesPerPixel, sampleType: { kind, bits } }: Layout): number {
  if (samplesPerPixel === 3) return MODE.rgb;
  if (kind === 'float') return bits === 16 ? 12 : 2;
  if (bits > 16) return 2;
  return kind === 'uint' ? 6 : bits > 8 ? 1 : MODE.bytes;
}

export function fitMrc({ layout, metadata, origin, warn }: Order): Fit {
  const { samplesPerPixel, colour, sampleType, axes } = layout;
  const { kind, bits } = sampleType;
  const isRgb = colour === 'rgb' && samplesPerPixel === 3 && kind === 'uint' && bits === 8;
  if (samplesPerPixel > 1 && !isRgb) {
    throw new FileProblem('MRC holds grey images, or 8-bit RGB. Write a .tif instead.');
  }
  if (bits > 32 || (bits > 24 && kind !== 'float')) {
    warn(`MRC cannot hold these ${bits}-bit samples, so they were rounded to 32-bit floats.`);
  }
  const losesAxes = !origin.parts && axes.some(({ name }) => name !== 'z' && name !== 'page');
  return {
    unheld: [
      ...unheldByArrays({ layout, metadata: { ...metadata, pixelSize: undefined } }),
      ...(losesAxes ? ['the names of the axes'] : []),
    ],
  };
}

function newHeader({ layout, metadata: { pixelSize } }: Order): Fields {
  const { width, height, planeCount, axes } = layout;
  const depth = sizeAlong(axes, 'z');
  const header = new Fields(Buffer.alloc(HEADER_BYTES), true);
  header.setIntegers(AT.size, width, height, planeCount, modeFor(layout));
  header.setIntegers(AT.grid, width, height, depth);
  const cell = (['x', 'y', 'z'] as const).map(
    (axis, at) =>
      triple(header, AT.grid)[at] *
      (convertLength(pixelSize?.[axis], pixelSize?.unit ?? '', 'Å') ?? 0),
  );
  header.setFloats(AT.cell, ...cell, 90, 90, 90);
  header.setIntegers(AT.axisOrder, 1, 2, 3);
  const kind = depth === 1 ? 'images' : depth === planeCount ? 'volume' : 'volumes';
  header.setIntegers(AT.spaceGroup, SPACE_GROUP[kind]);
  header.setIntegers(AT.version, 20141);
  header.bytes.write('MAP DD', AT.mark);
  return header;
}

/** The source's own, with another mode if the bit depth has changed. */
function keptHeader({ bytes, littleEndian }: MrcParts, layout: Layout): Fields {
  const header = new Fields(Buffer.from(bytes), littleEndian);
  const { kind, bits } = sampleTypeOf(header);
  const isSame = kind === layout.sampleType.kind && bits === layout.sampleType.bits;
  if (!isSame) header.setIntegers(AT.mode, modeFor(layout));
  return header;
}

function packNibbles(samples: Samples, { width, height }: Layout): Buffer {
  const rowBytes = Math.ceil(width / 2);
  const bytes = Buffer.alloc(rowBytes * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      bytes[y * rowBytes + (x >> 1)] |= samples[y * width + x] << (4 * (x & 1));
    }
  }
  return bytes;
}

interface Statistics {
  readonly minimum: number;
  readonly maximum: number;
  readonly mean: number;
  readonly variance: number;
}

function statisticsOf(samples: Samples): Statistics {
  let [minimum, maximum, sum, squares] = [Infinity, -Infinity, 0, 0];
  for (let at = 0; at < samples.length; at++) {
    if (samples[at] < minimum) minimum = samples[at];
    if (samples[at] > maximum) maximum = samples[at];
    sum += samples[at];
  }
  const mean = sum / samples.length;
  for (let at = 0; at < samples.length; at++) squares += (samples[at] - mean) ** 2;
  return { minimum, maximum, mean, variance: squares / samples.length };
}

/** Of planes of one size. */
function pooled(planes: readonly Statistics[]): Statistics {
  const average = (of: (plane: Statistics) => number): number =>
    planes.reduce((sum, plane) => sum + of(plane), 0) / planes.length;
  const mean = average((plane) => plane.mean);
  return {
    minimum: planes.reduce((least, plane) => Math.min(least, plane.minimum), Infinity),
    maximum: planes.reduce((most, plane) => Math.max(most, plane.maximum), -Infinity),
    mean,
    variance: average((plane) => plane.variance + (plane.mean - mean) ** 2),
  };
}

export function encodeMrc(file: AtomicFile, order: Order<MrcParts>): Promise<Encoder> {
  const { layout, origin } = order;
  const header = origin.parts ? keptHeader(origin.parts, layout) : newHeader(order);
  const coding = { sampleType: sampleTypeOf(header), littleEndian: header.littleEndian };
  const zFirst = layout.axes.toSorted((a, b) => Number(b.name === 'z') - Number(a.name === 'z'));
  const positions = reorder(layout.axes, origin.parts ? layout.axes : zFirst);
  const statistics: Statistics[] = [];
  return Promise.resolve({
    writePlane(index, samples) {
      statistics[index] = statisticsOf(samples);
      const isPacked = header.integer(AT.mode) === MODE.nibbles;
      return file.write(
        isPacked ? packNibbles(samples, layout) : encodeSamples(samples, coding),
        header.bytes.length + positions[index] * planeBytesOf(header),
      );
    },
    finish() {
      // Viewers set their contrast and contours by these, so they are those of the new samples.
      const { minimum, maximum, mean, variance } = pooled(statistics);
      header.setFloats(AT.minimum, minimum, maximum, mean);
      header.setFloats(AT.deviation, Math.sqrt(variance));
      return file.write(header.bytes, 0);
    },
  });
}
