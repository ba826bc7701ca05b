import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { ColorData, Metadata } from 'libraw-wasm';
import { FileProblem } from '../io/problems.ts';

/** LibRaw's account of a file. Its width and height are those of the image once it is turned. */
export type Facts = Required<Metadata> & { readonly color_data: Required<ColorData> };

export interface Unpacked {
  readonly facts: Facts;
  /** The whole frame, with its masked margins: one sample a photosite, or three or one a pixel. */
  readonly samples: Uint16Array;
  readonly samplesPerPixel: number;
  /** An extra black level for each of four colours; then rows, columns and a pattern of more. */
  readonly blackLevels: readonly number[];
  readonly xTrans: readonly number[];
  /** Whether LibRaw met data that made no sense, and went on. */
  readonly isDamaged: boolean;
}

interface Processor {
  readonly $$: { readonly ptr: number };
  open(bytes: Uint8Array, settings: object): void;
  rawImageData(): { readonly data: Uint16Array } | undefined;
  metadata(isFull: true): Facts;
  delete(): void;
}

interface Library {
  readonly Processor: new () => Processor;
  readonly memory: WebAssembly.Memory;
  readonly complaints: string[];
}

/**
 * The package's wrapper gives neither black levels by colour, nor X-Trans patterns, nor demosaiced
 * samples, so those are read from LibRaw's own structure. These offsets in it are those of the
 * pinned version, and `checkLayout` notices if they are not.
 */
const AT = { filters: 544, xTrans: 548, blackLevels: 136_628, black: 153_044, pixels: 193_704 };
const BLACK_LEVELS = 4104;

/** What the build was linked with, in pages of 64 KB. Pages take no memory until they are used. */
const PAGES = { initial: 4096, maximum: 32_768 };

let loading: Promise<Library> | undefined;

/** The package's public class needs a browser's Worker, so its module is loaded directly. */
async function load(): Promise<Library> {
  const { default: create } = await import('libraw-wasm/dist/libraw.js');
  const path = createRequire(import.meta.url).resolve('libraw-wasm/dist/libraw.wasm');
  const memory = new WebAssembly.Memory({ ...PAGES, shared: true });
  const complaints: string[] = [];
  const complain = (line: string): number => complaints.push(line);
  const settings = { wasmMemory: memory, print: complain, printErr: complain };
  const { LibRaw } = await create({ ...settings, wasmBinary: await readFile(path) });
  return { Processor: LibRaw as Library['Processor'], memory, complaints };
}

function checkLayout(words: Uint32Array, { filters, color_data: colour }: Facts): void {
  const found = [words[AT.filters / 4], words[AT.black / 4], words[AT.black / 4 + 2]];
  if (found.join() !== [filters, colour.black, colour.maximum].join()) {
    throw new Error('This is not the version of libraw-wasm that Kindred was built for.');
  }
}

/** LibRaw holds four samples for each pixel. */
function pickSamples(memory: ArrayBufferLike, address: number, facts: Facts): Uint16Array {
  const { raw_width: width, raw_height: height, raw_pitch: pitch, colors: count } = facts;
  const samples = new Uint16Array(width * height * count);
  for (let y = 0, to = 0; y < height; y++) {
    const row = new Uint16Array(memory, address + y * pitch, 4 * width);
    for (let x = 0; x < width; x++) for (let c = 0; c < count; c++) samples[to++] = row[4 * x + c];
  }
  return samples;
}

function gather(
  { memory, complaints }: Library,
  processor: Processor,
  mosaic?: Uint16Array,
): Unpacked {
  const facts = processor.metadata(true);
  const [address] = new Uint32Array(memory.buffer, processor.$$.ptr, 1);
  const words = new Uint32Array(memory.buffer, address, AT.pixels / 4 + 1);
  checkLayout(words, facts);
  const pixels = words[AT.pixels / 4];
  if (!mosaic && (!pixels || facts.raw_pitch < 8 * facts.raw_width)) throw unreadable();
  return {
    facts,
    samples: mosaic ?? pickSamples(memory.buffer, pixels, facts),
    samplesPerPixel: mosaic ? 1 : facts.colors,
    blackLevels: [...words.subarray(AT.blackLevels / 4, AT.blackLevels / 4 + BLACK_LEVELS)],
    xTrans: [...new Uint8Array(memory.buffer, address + AT.xTrans, 36)],
    isDamaged: complaints.length > 0,
  };
}

export function unreadable(
  why = 'it is cut short, damaged, or of a kind that LibRaw lacks',
): FileProblem {
  return new FileProblem(
    `Kindred cannot read this RAW file: ${why}. If a RAW converter opens it, export a TIFF from there.`,
  );
}

/** `check` may refuse the file by its header, before memory is taken for its samples. */
export async function unpackRaw(
  bytes: Uint8Array,
  check: (facts: Facts) => void,
): Promise<Unpacked> {
  const library = await (loading ??= load());
  library.complaints.length = 0;
  const processor = new library.Processor();
  let hasTrapped = false;
  const attempt = <T>(step: () => T): T => {
    try {
      return step();
    } catch (error) {
      // What C++ throws is no Error. After a trap, the library's memory is not to be trusted.
      hasTrapped = error instanceof Error;
      throw unreadable();
    }
  };
  try {
    attempt(() => processor.open(bytes, {}));
    check(attempt(() => processor.metadata(true)));
    return gather(library, processor, attempt(() => processor.rawImageData())?.data);
  } finally {
    if (hasTrapped) loading = undefined;
    else processor.delete();
  }
}
