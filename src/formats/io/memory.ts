/** Electron's allocator gives no array more than this, whatever memory is free. */
const LARGEST_ARRAY_BYTES = 2 ** 31 - 2 ** 22;

const PAGE_BYTES = 2 ** 16;
const MAX_PAGES = 2 ** 16;

/** Zeroed. WebAssembly's memory comes straight from the system, and can be twice as large. */
export function sharedBytes(length: number): Buffer {
  const pages = Math.ceil(length / PAGE_BYTES);
  if (length <= LARGEST_ARRAY_BYTES || pages > MAX_PAGES)
    return Buffer.from(new SharedArrayBuffer(length));
  const { buffer } = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  return Buffer.from(buffer, 0, length);
}

/** Zeroed, and aligned for any samples. Ordinary memory is freed sooner than shared. */
export function plainBytes(length: number): Buffer {
  return length <= LARGEST_ARRAY_BYTES ? Buffer.alloc(length) : sharedBytes(length);
}
