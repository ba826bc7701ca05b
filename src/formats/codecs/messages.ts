import type { Readable, Writable } from 'node:stream';
import { deserialize, serialize } from 'node:v8';
import { MAX_TRANSFER_BYTES } from '../io/input-file.ts';

/** What passes to and from a codec's process: a small value, and many bytes that are not copied twice. */
export interface Message<Value = unknown> {
  readonly value: Value;
  readonly bytes: Buffer;
}

/** The lengths of the two parts, as doubles. */
const HEAD_BYTES = 16;

export function send(stream: Writable, value: unknown, bytes: Uint8Array = Buffer.alloc(0)): void {
  const serialised = serialize(value);
  stream.write(
    Buffer.concat([
      Buffer.from(Float64Array.of(serialised.length, bytes.length).buffer),
      serialised,
    ]),
  );
  for (let at = 0; at < bytes.length; at += MAX_TRANSFER_BYTES)
    stream.write(bytes.subarray(at, at + MAX_TRANSFER_BYTES));
}

interface Receiver {
  allocate(length: number): Buffer;
  onMessage(message: Message): void;
}

/** Yields each buffer that is to be filled next. */
function* parts(receiver: Receiver): Generator<Buffer, never> {
  for (;;) {
    const head = Buffer.alloc(HEAD_BYTES);
    yield head;
    const serialised = Buffer.alloc(head.readDoubleLE(0));
    yield serialised;
    const bytes = receiver.allocate(head.readDoubleLE(8));
    yield bytes;
    receiver.onMessage({ value: deserialize(serialised), bytes });
  }
}

/** If there is no memory for a message, the stream ends with that error. */
export function receive(stream: Readable, receiver: Receiver): void {
  const wanted = parts(receiver);
  let [part, filled] = [wanted.next().value, 0];
  stream.on('data', (piece: Buffer) => {
    try {
      for (let at = 0; at < piece.length && !stream.destroyed;) {
        const copied = piece.copy(part, filled, at);
        [at, filled] = [at + copied, filled + copied];
        while (filled === part.length) [part, filled] = [wanted.next().value, 0];
      }
    } catch (error) {
      stream.destroy(error as Error);
    }
  });
}

export interface Request {
  readonly name: string;
  readonly input: unknown;
}

export type Reply =
  | { readonly output: unknown }
  | { readonly failure: 'memory' | 'file' | 'fault'; readonly message: string };
