import { basename, dirname, join } from 'node:path';
import { sizeAlong } from '../../image/axes.ts';
import { gridOf } from '../../image/grid.ts';
import type { Axis, Metadata } from '../../image/picture.ts';
import { MICROMETRE, positive } from '../../image/units.ts';
import { decodeText } from '../../io/bytes.ts';
import { type InputFile, readIfPresent } from '../../io/input-file.ts';
import { unlessDamaged } from '../../io/problems.ts';
import { asObject, type JsonObject, readJsonObject } from '../../metadata/json.ts';
import type { TiffStructure } from '../../metadata/structure.ts';
import { readUint, TAG } from '../../metadata/tags.ts';
import type { StackDescription } from './description.ts';

/** The numbers that mark the parts of a file: micro-manager.org/Micro-Manager_File_Formats. */
const MARK = { indexOffset: 54773648, index: 3453623, summary: 2355492, ndTiff: 483729 };

const HEADER_WORDS = 10;
const INDEX_ENTRY_BYTES = 20;

const AXIS_NAMES = new Map<string, Axis['name']>([
  ['channel', 'c'],
  ['z', 'z'],
  ['time', 't'],
  ['position', 'page'],
  ['row', 'tile'],
  ['column', 'tile'],
]);

interface Stack {
  readonly file: InputFile;
  readonly structure: TiffStructure;
  /** Of the directory of each plane, in the order of the pages. */
  readonly offsets: readonly number[];
}

/** A plane's place, such as `{"channel": "DAPI", "time": 3}`. */
type Place = JsonObject;

function wordsOf(bytes: Buffer, { flavour }: TiffStructure): number[] {
  return Array.from({ length: bytes.length >> 2 }, (_, at) =>
    readUint(bytes, 4 * at, 4, flavour.littleEndian),
  );
}

async function placesInIndexMap(
  { file, structure, offsets }: Stack,
  start: number,
): Promise<(Place | undefined)[]> {
  const [mark, count] = wordsOf(await file.read(start, 8), structure);
  if (mark !== MARK.index) return [];
  const length = Math.min(count, 2 * offsets.length) * INDEX_ENTRY_BYTES;
  const words = wordsOf(await file.read(start + 8, length), structure);
  const places = new Map<number, Place>();
  for (let at = 0; at < words.length; at += INDEX_ENTRY_BYTES / 4) {
    const [channel, z, time, position, offset] = words.slice(at, at + 5);
    places.set(offset, { channel, z, time, position });
  }
  return offsets.map((offset) => places.get(offset));
}

/** NDTiff's index is a file beside the others. An entry is a place, a file's name, and 8 words. */
async function placesInNdIndex({ file }: Stack): Promise<Place[]> {
  const index = (await readIfPresent(join(dirname(file.path), 'NDTiff.index'))) ?? Buffer.alloc(0);
  const entries: { place: Place; offset: number }[] = [];
  for (let at = 0; at < index.length && index.readUInt32LE(at) > 0; at += 32) {
    const text = (): string => index.toString('utf8', at + 4, (at += 4 + index.readUInt32LE(at)));
    const [place, name] = [text(), text()];
    if (name === basename(file.path))
      entries.push({ place: readJsonObject(place), offset: index.readUInt32LE(at) });
  }
  return entries.sort((a, b) => a.offset - b.offset).map(({ place }) => place);
}

/** Slower than an index, but still there after a crash. */
async function placesInPages({ structure, offsets }: Stack): Promise<Place[]> {
  const only = new Set([TAG.microManager]);
  const places: Place[] = [];
  for (const offset of offsets) {
    const { directory } = await structure.read(offset, { only });
    const own = readJsonObject(directory.texts(TAG.microManager)[0] ?? '');
    const { ChannelIndex: channel, SliceIndex: z, FrameIndex: time, PositionIndex: position } = own;
    places.push(own.Axes ? asObject(own.Axes) : { channel, z, time, position });
  }
  return places;
}

/** Names take their turns in the order in which they appear. */
function coordinatesAlong(
  key: string,
  places: readonly Place[],
): { names: unknown[]; steps: number[] } {
  const names = [...new Set(places.map((place) => place[key]))];
  const ranks = new Map(names.map((name, rank) => [name, rank]));
  const isNumbered = names.every((name) => typeof name === 'number');
  return {
    names,
    steps: places.map((place) => Number(isNumbered ? place[key] : ranks.get(place[key]))),
  };
}

function describe(
  places: readonly Place[],
  pages: readonly number[],
  summary: JsonObject,
): StackDescription | undefined {
  const changes = (steps: number[]): number =>
    steps.filter((step, at) => step !== steps[at - 1]).length;
  const axes = Object.keys(places[0])
    .slice(0, 16)
    .map((key) => ({ name: AXIS_NAMES.get(key) ?? 'other', ...coordinatesAlong(key, places) }))
    .sort((a, b) => changes(b.steps) - changes(a.steps));
  const grid = gridOf(
    axes.map(({ name }) => ({ name })),
    pages.map((item, plane) => ({ at: axes.map(({ steps }) => steps[plane]), item })),
  );
  if (!grid) return undefined;
  const channel = axes.findIndex(({ name }) => name === 'c');
  const named = axes[channel]?.names.every((name) => typeof name === 'string');
  const names = asObject(named ? axes[channel].names : summary.ChNames);
  const channels = (grid.used[channel] ?? []).map((step) => names[step]);
  const [side, z, interval] = ['PixelSize_um', 'z-step_um', 'Interval_ms'].map((key) => {
    const value = summary[key];
    return typeof value === 'number' ? positive(Math.abs(value)) : undefined;
  });
  const metadata: Metadata = {
    pixelSize: side ? { x: side, y: side, z, unit: MICROMETRE } : undefined,
    frameInterval: interval && sizeAlong(grid.axes, 't') > 1 ? interval / 1000 : undefined,
    channels: channels.map((name) => ({ name: typeof name === 'string' ? name : undefined })),
  };
  return { axes: grid.axes, positions: grid.items, metadata };
}

/** For a Micro-Manager stack or an NDTiff, whose `pages` are the planes. */
export async function readMicroManager(
  stack: Stack,
  pages: readonly number[],
): Promise<StackDescription | undefined> {
  const { file, structure } = stack;
  const header = wordsOf(await file.read(0, Math.min(4 * HEADER_WORDS, file.size)), structure);
  const isNdTiff = header.includes(MARK.ndTiff);
  const at = header.indexOf(MARK.summary);
  const summary =
    at < 0 ? undefined : await unlessDamaged(() => file.read(4 * at + 8, header[at + 1]));
  const text = summary ? decodeText(summary) : '';
  const indexed = await unlessDamaged(() => {
    if (header[2] === MARK.indexOffset) return placesInIndexMap(stack, header[3]);
    return isNdTiff ? placesInNdIndex(stack) : [];
  });
  const known = indexed?.filter((place) => place !== undefined) ?? [];
  const places = known.length === pages.length ? known : await placesInPages(stack);
  const described = describe(places, pages, readJsonObject(text));
  if (!described) return undefined;
  const annotations = text ? [{ namespace: 'micro-manager.org/summary', text }] : [];
  const dialect = isNdTiff ? 'ndtiff' : 'micro-manager';
  return { ...described, metadata: { ...described.metadata, dialect, annotations } };
}
