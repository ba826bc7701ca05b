import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { Size } from '../../core/image/planes.ts';
import { decodeText } from '../io/bytes.ts';
import { damaged, LackOfMemory } from '../io/problems.ts';

/** libheif's own functions, since the package's class gives only 8 bits. All take addresses. */
type Library = Record<`_${string}`, (...values: number[]) => number> & { HEAPU8: Uint8Array };

export interface HeicShape extends Size {
  readonly bits: number;
  readonly hasAlpha: boolean;
}

const RGB = 1;
const INTERLEAVED = 10;
/** Of 8 bits, and of more in little-endian words. With alpha, each is one more. */
const CHROMA = { bytes: 10, words: 14 };
const LACK_OF_MEMORY = 6;

let loading: Promise<Library> | undefined;

async function load(): Promise<Library> {
  const { default: create } = await import('libheif-js/libheif-wasm/libheif.js');
  const path = createRequire(import.meta.url).resolve('libheif-js/libheif-wasm/libheif.wasm');
  return (await create({ wasmBinary: await readFile(path) })) as Library;
}

/** One file, opened. A call that can fail leaves its error, and what it made, in `scratch`. */
class Reading {
  private readonly scratch: number;
  private readonly bytes: number;
  private readonly context: number;

  constructor(
    readonly heif: Library,
    file: Buffer,
  ) {
    this.scratch = heif._malloc(16);
    this.bytes = heif._malloc(file.length);
    if (!this.bytes) throw new LackOfMemory();
    heif.HEAPU8.set(file, this.bytes);
    this.context = heif._heif_context_alloc();
  }

  primaryHandle(length: number): number {
    const { heif, scratch, context } = this;
    heif._heif_context_read_from_memory_without_copy(scratch, context, this.bytes, length, 0);
    this.check();
    heif._heif_context_get_primary_image_handle(scratch, context, scratch + 12);
    return this.check();
  }

  /** Rows without padding. */
  decode(handle: number, { width, height, bits, hasAlpha }: HeicShape): Buffer {
    const { heif, scratch } = this;
    const chroma = (bits > 8 ? CHROMA.words : CHROMA.bytes) + Number(hasAlpha);
    heif._heif_decode_image(scratch, handle, scratch + 12, RGB, chroma, 0);
    const image = this.check();
    try {
      const size = [heif._heif_image_get_width, heif._heif_image_get_height].map((get) =>
        get(image, INTERLEAVED),
      );
      if (size.join() !== [width, height].join())
        throw damaged('its data has another size than its header says');
      const start = heif._heif_image_get_plane_readonly(image, INTERLEAVED, scratch + 12) >>> 0;
      const stride = this.word(12);
      const rowBytes = width * (hasAlpha ? 4 : 3) * (bits > 8 ? 2 : 1);
      const rows = Buffer.alloc(rowBytes * height);
      for (let y = 0; y < height; y++) {
        rows.set(
          heif.HEAPU8.subarray(start + y * stride, start + y * stride + rowBytes),
          y * rowBytes,
        );
      }
      return rows;
    } finally {
      heif._heif_image_release(image);
    }
  }

  close(): void {
    this.heif._heif_context_free(this.context);
    this.heif._free(this.bytes);
    this.heif._free(this.scratch);
  }

  private word(at: number): number {
    return new DataView(this.heif.HEAPU8.buffer).getUint32(this.scratch + at, true);
  }

  private check(): number {
    if (this.word(0) === 0) return this.word(12);
    if (this.word(0) === LACK_OF_MEMORY) throw new LackOfMemory();
    const message = decodeText(
      Buffer.from(this.heif.HEAPU8.slice(this.word(8), this.word(8) + 200)),
    );
    throw damaged(`the decoder says "${message.replace(/\s+/g, ' ').replace(/[.: ]+$/, '')}"`);
  }
}

async function withImage<T>(
  file: Buffer,
  use: (reading: Reading, handle: number, shape: HeicShape) => T,
): Promise<T> {
  const heif = await (loading ??= load());
  const reading = new Reading(heif, file);
  let handle = 0;
  try {
    handle = reading.primaryHandle(file.length);
    return use(reading, handle, {
      width: heif._heif_image_handle_get_width(handle),
      height: heif._heif_image_handle_get_height(handle),
      bits: heif._heif_image_handle_get_luma_bits_per_pixel(handle),
      hasAlpha: heif._heif_image_handle_has_alpha_channel(handle) !== 0,
    });
  } catch (error) {
    if (!(error instanceof WebAssembly.RuntimeError) && error instanceof Error) throw error;
    loading = undefined;
    throw damaged('its decoder gave up');
  } finally {
    if (handle) heif._heif_image_handle_release(handle);
    reading.close();
  }
}

export function measureHeic(_: undefined, file: Buffer): Promise<{ output: HeicShape }> {
  return withImage(file, (_reading, _handle, shape) => ({ output: shape }));
}

/** Samples of over 8 bits are spread over 16, which more programs read than 10 or 12. */
export function decodeHeic(_: undefined, file: Buffer): Promise<{ bytes: Buffer }> {
  return withImage(file, (reading, handle, shape) => {
    const bytes = reading.decode(handle, shape);
    if (shape.bits <= 8) return { bytes };
    const words = new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2);
    const gain = 0xffff / (2 ** shape.bits - 1);
    for (let at = 0; at < words.length; at++) words[at] = words[at] * gain + 0.5;
    return { bytes };
  });
}
