// A message is a line of JSON. If it has a field `bytes`, that many bytes follow the line.
import type { Writable } from 'node:stream';
import { z } from 'zod';
import { KindredError } from '../../core/errors.ts';

const NEWLINE = 0x0a;
/** Far more than the noise of a hundred channels. */
const LONGEST_LINE = 2 ** 26;

const envelope = z.looseObject({ type: z.string(), id: z.int(), bytes: z.int().min(0).optional() });
export type Message = z.infer<typeof envelope>;

export class MessageReader {
  private readonly chunks: AsyncIterator<Buffer, undefined>;
  private held: Buffer = Buffer.alloc(0);

  constructor(input: AsyncIterable<Buffer, undefined>) {
    this.chunks = input[Symbol.asyncIterator]();
  }

  /** Undefined at the end. After a line that is no message, nothing more can be trusted. */
  async next(): Promise<Message | undefined> {
    const pieces: Buffer[] = [];
    for (let length = 0; await this.refill();) {
      const end = this.held.indexOf(NEWLINE);
      pieces.push(this.take(end < 0 ? this.held.length : end + 1));
      if (end >= 0) return parse(Buffer.concat(pieces).toString());
      length += pieces[pieces.length - 1].length;
      if (length > LONGEST_LINE) return parse('');
    }
    return undefined;
  }

  /** Reads a message's bytes, into `target` or into nothing. False if the input ends first. */
  async read(length: number, target?: Uint8Array): Promise<boolean> {
    for (let at = 0; at < length;) {
      if (!(await this.refill())) return false;
      const piece = this.take(length - at);
      target?.set(piece, at);
      at += piece.length;
    }
    return true;
  }

  private async refill(): Promise<boolean> {
    if (this.held.length === 0) this.held = (await this.chunks.next()).value ?? this.held;
    return this.held.length > 0;
  }

  private take(most: number): Buffer {
    const piece = this.held.subarray(0, most);
    this.held = this.held.subarray(piece.length);
    return piece;
  }
}

function parse(line: string): Message {
  try {
    return envelope.parse(JSON.parse(line));
  } catch (cause) {
    throw new KindredError(
      `${JSON.stringify(line.trim().slice(0, 60))} is not a message. ` +
        'Send one line of JSON, with a "type" and a whole-number "id".',
      { cause },
    );
  }
}

/** Sends each message whole, in the order given. */
export class MessageWriter {
  private last = Promise.resolve();

  constructor(private readonly output: Writable) {}

  /** It ends when the system has taken the message. A reader that has gone is no error. */
  send(message: object, pieces: Iterable<Uint8Array> = []): Promise<void> {
    return (this.last = this.last.then(async () => {
      await this.write(`${JSON.stringify(message)}\n`);
      for (const piece of pieces) await this.write(piece);
    }));
  }

  private write(piece: string | Uint8Array): Promise<void> {
    return new Promise((resolve) => this.output.write(piece, () => resolve()));
  }
}
