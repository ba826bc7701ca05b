// Lets another program drive an engine over two streams. docs/pipe.md is its contract.
import type { Writable } from 'node:stream';
import { KindredError } from '../../core/errors.ts';
import type { Engine } from '../../engine/index.ts';
import { PipeCall } from './call.ts';
import { MessageReader, MessageWriter } from './framing.ts';
import type { Send } from './remote-array.ts';

export const PROTOCOL = 1;

export interface Pipe {
  readonly input: AsyncIterable<Buffer, undefined>;
  readonly output: Writable;
  /** Kindred's own. */
  readonly version: string;
  /** The one that the client speaks. */
  readonly protocol?: number;
}

/** Answers requests side by side until the input ends, which cancels those under way. */
export async function servePipe(engine: Engine, pipe: Pipe): Promise<void> {
  const { version, protocol = PROTOCOL } = pipe;
  const [reader, writer] = [new MessageReader(pipe.input), new MessageWriter(pipe.output)];
  await writer.send({ type: 'ready', protocol: PROTOCOL, version });
  if (protocol !== PROTOCOL) {
    throw new KindredError(
      `This Kindred speaks protocol ${PROTOCOL}, not ${protocol}. Install a newer one.`,
    );
  }
  const calls = new Map<number, PipeCall>();
  const answers = new Set<Promise<void>>();
  try {
    for (let message; (message = await reader.next());) {
      const { type, id, bytes = 0 } = message;
      const known = calls.get(id);
      // A plane or a cancellation may cross its call's last reply on the way.
      if (type === 'plane' && known) await known.takePlane(message, reader);
      else await reader.read(bytes);
      if (type === 'cancel') known?.cancel();
      if (type === 'plane' || type === 'cancel') continue;
      if (known) throw new KindredError(`The id ${id} is in use. Give each request its own.`);

      const send: Send = (reply, pieces) => writer.send({ id, ...reply }, pieces);
      const call = new PipeCall(engine, send);
      calls.set(id, call);
      const answer = call.answer(message).then(async (reply) => {
        calls.delete(id);
        await send(reply);
        answers.delete(answer);
      });
      answers.add(answer);
    }
  } finally {
    for (const call of calls.values()) call.cancel();
    await Promise.all(answers);
  }
}
