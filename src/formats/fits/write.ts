import { unheldByArrays } from '../image/acquisition.ts';
import type { Encoder, Fit, Order } from '../image/format.ts';
import type { Layout } from '../image/picture.ts';
import { gatherSamples } from '../image/stored-samples.ts';
import type { AtomicFile } from '../io/atomic-file.ts';
import type { InputFile } from '../io/input-file.ts';
import { Header, inBlocks } from './header.ts';
import type { FitsParts } from './read.ts';
import { codingOf, encodeFitsSamples, withSampleType } from './samples.ts';

const COPY_BYTES = 2 ** 24;

export function fitFits(source: Order): Fit {
  return { unheld: unheldByArrays(source) };
}

/** Fastest first. The samples of a pixel become planes. */
function sizesOf({ width, height, samplesPerPixel, axes }: Layout): number[] {
  const samples = samplesPerPixel > 1 ? [samplesPerPixel] : [];
  return [width, height, ...samples, ...axes.map(({ size }) => size)];
}

function newHeader(layout: Layout): Header {
  const sizes = sizesOf(layout);
  const start = new Header().with('SIMPLE', true).with('BITPIX', 8).with('NAXIS', sizes.length);
  const sized = sizes.reduce((header, size, at) => header.with(`NAXIS${at + 1}`, size), start);
  return withSampleType(sized, layout.sampleType);
}

function keptHeader({ unit, hasOtherImages }: FitsParts, { layout, warn }: Order): Header {
  if (hasOtherImages) warn("The file's other images were copied as they are.");
  const header = unit.header
    .without('CHECKSUM', 'DATASUM')
    .with('NAXIS1', layout.width)
    .with('NAXIS2', layout.height);
  if (header.cards.length < unit.header.cards.length) {
    warn('The checksums were removed, since they are those of the old samples.');
  }
  const { kind, bits } = codingOf(header).sampleType;
  const isSame = kind === layout.sampleType.kind && bits === layout.sampleType.bits;
  return isSame ? header : withSampleType(header, layout.sampleType);
}

async function copy(
  from: InputFile,
  [start, end]: readonly number[],
  to: AtomicFile,
  offset: number,
): Promise<void> {
  for (let at = start; at < end; at += COPY_BYTES) {
    await to.write(await from.read(at, Math.min(COPY_BYTES, end - at)), offset + at - start);
  }
}

/** The result of a FITS file is that file, with one image replaced. */
export async function encodeFits(file: AtomicFile, order: Order<FitsParts>): Promise<Encoder> {
  const { width, height, samplesPerPixel, planeCount } = order.layout;
  const { parts } = order.origin;
  const header = parts ? keptHeader(parts, order) : newHeader(order.layout);
  const coding = codingOf(header);
  const start = parts?.unit.start ?? 0;
  const cards = header.serialise();
  await file.write(cards, start);

  const sampleBytes = coding.stored.bits / 8;
  const pixelBytes = samplesPerPixel * sampleBytes;
  const strides = { width, height, sampleBytes, pixelBytes, rowBytes: width * pixelBytes };
  const colourBytes = width * height * sampleBytes;
  const dataStart = start + cards.length;
  return {
    async writePlane(index, samples) {
      const interleaved = encodeFitsSamples(samples, coding);
      const colour = Buffer.alloc(colourBytes);
      for (let sample = 0; sample < samplesPerPixel; sample++) {
        gatherSamples(interleaved, { ...strides, offsets: [sample * sampleBytes] }, colour);
        await file.write(colour, dataStart + (index * samplesPerPixel + sample) * colourBytes);
      }
    },
    async finish() {
      const length = planeCount * samplesPerPixel * colourBytes;
      await file.write(Buffer.alloc(inBlocks(length) - length), dataStart + length);
      if (!parts) return;
      await copy(parts.file, [0, start], file, 0);
      await copy(parts.file, [parts.unit.end, parts.file.size], file, dataStart + inBlocks(length));
    },
  };
}
