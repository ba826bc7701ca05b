import { PLAIN, RELAXED } from './generated/binaries.ts';
import type * as Exports from './generated/exports.d.ts';

export type Variant = 'plain' | 'relaxed';

/** The compiled kernels of this thread. Only the wrappers in this folder call them. */
export let wasm: typeof Exports;
/** Views of the kernels' memory. An allocation may replace them, so none is kept. */
export let floats: Float32Array;
export let integers: Int32Array;
export let variant: Variant;

const PAGE = 65536;
const CACHE_LINE = 64;
let top = 0;

/** One build of the kernels, if this engine runs it. */
export function compileVariant(wanted: Variant): WebAssembly.Module | undefined {
  const bytes = decodeBase64(wanted === 'relaxed' ? RELAXED : PLAIN);
  return WebAssembly.validate(bytes) ? new WebAssembly.Module(bytes) : undefined;
}

/** Switches to one build of the kernels, if this engine runs it. All allocations are lost. */
export function useVariant(wanted: Variant, compiled = compileVariant(wanted)): boolean {
  if (!compiled) return false;
  const { exports } = new WebAssembly.Instance(compiled);
  const kernels = exports as unknown as typeof Exports;
  if (kernels.multiplyAdd(2, 3, 5) !== 11) return false;
  wasm = kernels;
  variant = wanted;
  top = roundUp(wasm.firstFreeByte(), CACHE_LINE);
  renewViews();
  return true;
}

/** Runs `work`, then frees all that it allocated. Kernel memory is a stack. */
export function scoped<T>(work: () => T): T {
  start();
  const mark = top;
  try {
    return work();
  } finally {
    top = mark;
  }
}

/** The address of `count` zeroed floats, and a spare vector for kernels that read past the end. */
export function allocate(count: number): number {
  start();
  const pointer = top;
  const end = roundUp(pointer + 4 * count + 16, CACHE_LINE);
  const missing = end - floats.byteLength;
  if (missing > 0) {
    wasm.memory.grow(Math.ceil(Math.max(missing, Math.min(end, 2 ** 24)) / PAGE));
    renewViews();
  }
  floats.fill(0, pointer / 4, end / 4);
  top = end;
  return pointer;
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

function start(): void {
  if (top === 0 && !useVariant('relaxed') && !useVariant('plain')) {
    throw new Error('This JavaScript engine cannot run WebAssembly SIMD.');
  }
}

function renewViews(): void {
  floats = new Float32Array(wasm.memory.buffer);
  integers = new Int32Array(wasm.memory.buffer);
}

function decodeBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}
