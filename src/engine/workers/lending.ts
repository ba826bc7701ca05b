import { once } from 'node:events';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { Samples } from '../../formats/index.ts';

interface Request {
  readonly index: number;
  readonly reply: MessagePort;
}

/**
 * Lets a worker read frames of a file that is open in this thread. `work` hands it the port, and
 * fails with the reader's own error if a frame cannot be read.
 */
export async function lendFrames<T>(
  readFrame: (index: number) => Promise<Samples>,
  work: (port: MessagePort) => Promise<T>,
): Promise<T> {
  const { port1, port2 } = new MessageChannel();
  let failure: unknown;
  port1.on('message', ({ index, reply }: Request) => {
    void readFrame(index)
      .catch((error: unknown) => void (failure ??= error))
      .then((samples) => reply.postMessage(samples));
  });
  try {
    return await work(port2);
  } catch (error) {
    throw failure ?? error;
  } finally {
    port1.close();
  }
}

/** The worker's side of `lendFrames`. */
export async function borrowFrame(port: MessagePort, index: number): Promise<Samples> {
  const { port1, port2 } = new MessageChannel();
  port.postMessage({ index, reply: port2 } satisfies Request, [port2]);
  const [samples] = (await once(port1, 'message')) as [Samples | undefined];
  port1.close();
  if (!samples) throw new Error(`Frame ${index} could not be read.`);
  return samples;
}
