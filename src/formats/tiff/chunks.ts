import { apart } from '../codecs/apart.ts';
import type { Samples } from '../image/picture.ts';
import {
  arrayTypeOf,
  bytesOf,
  createSamples,
  samplesIn,
  samplesInPlane,
} from '../image/samples.ts';
import type { InputFile } from '../io/input-file.ts';
import { plainBytes } from '../io/memory.ts';
import { damaged } from '../io/problems.ts';
import { COMPRESSION, TAG } from '../metadata/tags.ts';
import { CODECS } from './compression.ts';
import { decodeJpegChunk } from './jpeg-chunk.ts';
import { fillsItsArray, isPlain, pack, rowBytes, unpack } from './packing.ts';
import { isContiguous, type Page } from './page.ts';
import {
  type Chunk,
  chunksOf,
  contiguousExtents,
  inStripsOf,
  packingOf,
  pageBytes,
  type Storage,
  storedRows,
} from './storage.ts';
import * as tasks from './tasks.ts';

const tasksApart = apart<typeof tasks>();

/** Uncompressed data moves in pieces of this size, whatever the length of its strips. */
export const BAND_BYTES = 4 * 2 ** 20;

/** As many as Node has threads for files and zlib. */
const CHUNKS_AT_ONCE = 4;

function* inGroups(storage: Storage): Generator<Chunk[]> {
  const group: Chunk[] = [];
  for (const chunk of chunksOf(storage)) {
    if (group.push(chunk) === CHUNKS_AT_ONCE) yield group.splice(0);
  }
  yield group;
}

/** The chunk's own stretch of the plane, if it is one: that is, a strip of whole pixels. */
function stretchOf(plane: Samples, storage: Storage, { y, height }: Chunk): Samples | undefined {
  if (storage.tiled || storage.planar) return undefined;
  const rowLength = storage.width * storage.samplesPerPixel;
  return plane.subarray(y * rowLength, (y + height) * rowLength);
}

interface Transfer {
  readonly plane: Samples;
  readonly stored: Samples;
  readonly to: 'plane' | 'stored';
}

function transfer(storage: Storage, chunk: Chunk, { plane, stored, to }: Transfer): void {
  const { rowLength, stride } = packingOf(storage);
  const length = chunk.width * stride;
  const step = storage.samplesPerPixel / stride;
  for (let row = 0; row < chunk.height; row++) {
    const inPlane =
      ((chunk.y + row) * storage.width + chunk.x) * storage.samplesPerPixel + chunk.sample;
    const inChunk = row * rowLength;
    if (step === 1 && to === 'plane')
      plane.set(stored.subarray(inChunk, inChunk + length), inPlane);
    else if (step === 1) stored.set(plane.subarray(inPlane, inPlane + length), inChunk);
    else if (to === 'plane')
      for (let x = 0; x < length; x++) plane[inPlane + x * step] = stored[inChunk + x];
    else for (let x = 0; x < length; x++) stored[inChunk + x] = plane[inPlane + x * step];
  }
}

function reverseBits(byte: number): number {
  byte = ((byte & 0xf0) >> 4) | ((byte & 0x0f) << 4);
  byte = ((byte & 0xcc) >> 2) | ((byte & 0x33) << 2);
  return ((byte & 0xaa) >> 1) | ((byte & 0x55) << 1);
}

/** Small work is not worth the journey to another process. Deflate has Node's threads already. */
function codecFor(storage: Storage): typeof tasksApart | typeof tasks {
  const chunkBytes = storage.chunkHeight * rowBytes(packingOf(storage));
  const isDeflate = CODECS[storage.compression] === CODECS[COMPRESSION.deflate];
  const isSlow = isDeflate
    ? chunkBytes > BAND_BYTES
    : pageBytes(storage) > BAND_BYTES && chunkBytes >= 2 ** 14;
  return isSlow ? tasksApart : tasks;
}

/** Into `stretch`, if that can be done without a copy. */
async function readChunk(
  file: InputFile,
  page: Page,
  chunk: Chunk,
  stretch?: Samples,
): Promise<Samples> {
  const { compression, sampleType } = page;
  const packing = packingOf(page);
  const [offset, length] = [page.offsets[chunk.index], page.byteCounts[chunk.index]];
  const isReversed = page.directory.number(TAG.fillOrder) === 2;
  if (compression in CODECS) {
    const stored = await file.read(offset, length);
    const coding = { packing, compression, rows: chunk.height, capacity: page.chunkHeight };
    const { bytes } = await codecFor(page).decompress(
      coding,
      isReversed ? stored.map(reverseBits) : stored,
    );
    return samplesIn(bytes, sampleType);
  }
  // Some writers pad the last strip, which would then not fit its stretch.
  const fits = stretch && chunk.height === page.chunkHeight && fillsItsArray(sampleType);
  const bytes = fits ? bytesOf(stretch) : plainBytes(page.chunkHeight * rowBytes(packing));
  const needed = chunk.height * rowBytes(packing);
  if (compression === COMPRESSION.none) {
    await file.readInto(bytes.subarray(0, length), offset);
    if (isReversed) bytes.set(bytes.map(reverseBits));
  } else if ((await decodeJpegChunk(await file.read(offset, length), page, bytes)) < needed) {
    throw damaged('a part of the picture is missing');
  }
  return unpack(bytes.subarray(0, needed), packing);
}

async function decodeChunk(
  file: InputFile,
  page: Page,
  chunk: Chunk,
  plane: Samples,
): Promise<void> {
  const stored = await readChunk(file, page, chunk, stretchOf(plane, page, chunk));
  if (stored.buffer !== plane.buffer) transfer(page, chunk, { plane, stored, to: 'plane' });
}

/** In place. Flipping the top bit adds or takes away half of full scale. */
function flipChromaSigns(plane: Samples, { samplesPerPixel, sampleType }: Storage): Samples {
  const top = 2 ** (sampleType.bits - 1);
  for (let at = 0; at < plane.length; at += samplesPerPixel) {
    plane[at + 1] ^= top;
    plane[at + 2] ^= top;
  }
  return plane;
}

function inBands(page: Page): Page {
  const banded = inStripsOf(BAND_BYTES, page);
  return { ...page, ...banded, ...contiguousExtents(banded, page.offsets[0]) };
}

export async function decodePage(file: InputFile, stated: Page): Promise<Samples> {
  const page = isContiguous(stated) ? inBands(stated) : stated;
  const plane = createSamples(page.sampleType, samplesInPlane(page));
  for (const group of inGroups(page)) {
    await Promise.all(group.map((chunk) => decodeChunk(file, page, chunk, plane)));
  }
  return page.hasSignedChroma ? flipChromaSigns(plane, page) : plane;
}

async function encodeChunk(plane: Samples, storage: Storage, chunk: Chunk): Promise<Uint8Array> {
  const packing = packingOf(storage);
  let stored = isPlain(packing) ? stretchOf(plane, storage, chunk) : undefined;
  if (!stored) {
    stored = new (arrayTypeOf(storage.sampleType))(storedRows(storage, chunk) * packing.rowLength);
    transfer(storage, chunk, { plane, stored, to: 'stored' });
  }
  const { compression } = storage;
  if (compression === COMPRESSION.none) return pack(stored, packing);
  return (await codecFor(storage).compress({ packing, compression }, bytesOf(stored))).bytes;
}

/** The bytes of each chunk, in order. */
export async function* encodePage(samples: Samples, storage: Storage): AsyncGenerator<Uint8Array> {
  const plane = storage.hasSignedChroma ? flipChromaSigns(samples.slice(), storage) : samples;
  for (const group of inGroups(storage)) {
    yield* await Promise.all(group.map((chunk) => encodeChunk(plane, storage, chunk)));
  }
}
