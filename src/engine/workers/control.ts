const CANCELLED = 0;
const PROGRESS = 1;
const WHOLE = 1_000_000;

/** What a running task and the main thread tell each other. A busy worker reads no messages. */
export class Control {
  constructor(readonly cells = new Int32Array(new SharedArrayBuffer(8))) {}

  get isCancelled(): boolean {
    return Atomics.load(this.cells, CANCELLED) === 1;
  }

  get fraction(): number {
    return Atomics.load(this.cells, PROGRESS) / WHOLE;
  }

  cancel(): void {
    Atomics.store(this.cells, CANCELLED, 1);
  }

  /** For the worker: reports its progress, and throws if the task is cancelled. */
  checkpoint(fraction: number): void {
    if (this.isCancelled) throw new Error('The task was cancelled.');
    Atomics.store(this.cells, PROGRESS, fraction * WHOLE);
  }
}
