import { z } from 'zod';
import { KindredError } from '../../core/errors.ts';
import { samplesInPlane } from '../../formats/image/samples.ts';
import {
  bytesInSample,
  type Coding,
  decodeSamples,
  encodeSamples,
} from '../../formats/image/stored-samples.ts';
import type { Layout, Picture, Samples, SampleType } from '../../formats/index.ts';
import { SHAPE_FIELDS } from '../arrays.ts';
import { layoutOf, pictureFrom, shapeOfResult } from '../axes.ts';
import type { Receiver } from '../calls.ts';
import type { Message, MessageReader } from './framing.ts';

const DTYPES = ['uint', 'int', 'float'].flatMap((kind) =>
  [8, 16, 32, 64].map((bits) => kind + bits).filter((name) => name !== 'float8'),
);
const PIECE_SAMPLES = 2 ** 18;

export const arraySchema = z.object({ dtype: z.enum(DTYPES), ...SHAPE_FIELDS });
type Description = z.infer<typeof arraySchema>;

export type Send = (message: object, pieces?: Iterable<Uint8Array>) => Promise<void>;

interface Wait {
  readonly index: number;
  resolve(memory: SharedArrayBuffer): void;
  reject(reason: unknown): void;
}

/** An array that stays with the client, which is asked for each plane when it is needed. */
export class RemoteArray {
  readonly picture: Picture;
  private readonly waits = new Set<Wait>();

  constructor(
    private readonly description: Description,
    private readonly send: Send,
    private readonly signal: AbortSignal,
  ) {
    const { dtype, axes } = description;
    const [kind, bits] = dtype.split(/(\d+)/);
    const layout = layoutOf(description, { kind: kind as SampleType['kind'], bits: Number(bits) });
    if (!/^[^S]*YXS?$/.test(axes)) {
      throw new KindredError(
        `The axes "${axes}" must end in YX or YXS, since planes are sent whole.`,
      );
    }
    this.picture = pictureFrom(layout, async (index) =>
      decodeSamples(await this.ask(index), codingOf(layout)),
    );
    signal.addEventListener('abort', () =>
      this.waits.forEach((wait) => wait.reject(signal.reason)),
    );
  }

  /** Reads the bytes of the client's `plane`. It gives what is wrong with it, if anything. */
  async accept({ index, bytes = 0 }: Message, reader: MessageReader): Promise<string | undefined> {
    const wait = [...this.waits].find((one) => one.index === index);
    const length = storedBytes(this.picture.layout);
    if (!wait || bytes !== length) {
      await reader.read(bytes);
      const fault = wait ? `has ${bytes} bytes, and not ${length}` : 'was not asked for';
      return `Plane ${JSON.stringify(index)} ${fault}.`;
    }
    const memory = new SharedArrayBuffer(length);
    if (await reader.read(length, new Uint8Array(memory))) {
      this.waits.delete(wait);
      wait.resolve(memory);
    }
    return undefined;
  }

  readonly receiver: Receiver = (layout) => {
    const { kind } = layout.sampleType;
    const dtype = kind + 8 * bytesInSample(layout.sampleType);
    const shape = shapeOfResult(this.description, layout);
    void this.send({ type: 'result', array: { ...this.description, dtype, shape } });
    const bytes = storedBytes(layout);
    return (index, samples) =>
      this.send({ type: 'plane', index, bytes }, inPieces(samples, codingOf(layout)));
  };

  private ask(index: number): Promise<SharedArrayBuffer> {
    return new Promise((resolve, reject) => {
      this.signal.throwIfAborted();
      this.waits.add({ index, resolve, reject });
      void this.send({ type: 'read', index });
    });
  }
}

function codingOf({ sampleType }: Layout): Coding {
  return { sampleType, littleEndian: true };
}

function storedBytes(layout: Layout): number {
  return samplesInPlane(layout) * bytesInSample(layout.sampleType);
}

/** So that no copy of a whole plane is made. */
function* inPieces(samples: Samples, coding: Coding): Iterable<Uint8Array> {
  for (let at = 0; at < samples.length; at += PIECE_SAMPLES) {
    yield encodeSamples(samples.subarray(at, at + PIECE_SAMPLES), coding);
  }
}
