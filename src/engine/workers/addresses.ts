// Clusters often limit a process's addresses (`ulimit -v`). V8 reserves 10 GB of them for each
// WebAssembly memory, so that it need not check bounds, and only flags at Node's start stop that.
import { readFileSync } from 'node:fs';

const GUARDED_BYTES = 32 * 2 ** 30;
const KERNEL_BYTES = 2 ** 30;
const PAGE_BYTES = 2 ** 16;
/** A thread's kernels, its code and its heap. */
const THREAD_BYTES = 1.25 * KERNEL_BYTES;
/** The rest is for Node itself, and for the planes. */
const SHARE_OF_THREADS = 2 / 3;

export const FRUGAL_FLAGS = [
  '--disable-wasm-trap-handler',
  `--wasm-max-mem-pages=${KERNEL_BYTES / PAGE_BYTES}`,
];

function addressLimit(): number {
  try {
    const limits = readFileSync('/proc/self/limits', 'utf8');
    return Number(/^Max address space +(\d+)/m.exec(limits)?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}

/** Whether this many threads need a Node that was started with `FRUGAL_FLAGS`, and this is none. */
export function lacksAddresses(threads: number): boolean {
  const isFrugal = FRUGAL_FLAGS.every((flag) => process.execArgv.includes(flag));
  return !isFrugal && addressLimit() < GUARDED_BYTES * (threads + 1);
}

export function threadsThatFit(): number {
  return Math.max(Math.floor((SHARE_OF_THREADS * addressLimit()) / THREAD_BYTES), 1);
}
