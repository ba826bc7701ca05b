import { z } from 'zod';
import { KindredError } from '../core/errors.ts';
import { messageOf, type FromWindow, type ToWindow } from './messages.ts';
import { REQUESTS, type Handlers, type RequestName } from './requests.ts';

const envelope: z.ZodType<FromWindow> = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('ask'), serial: z.int(), name: z.string(), input: z.unknown() }),
  z.object({ kind: z.literal('abort'), serial: z.int() }),
]);

/** The one way in from a window. It trusts nothing that it receives. */
export class Gateway {
  isClosed = false;
  private readonly handlers: Handlers;
  private readonly send: (message: ToWindow) => void;
  private readonly underWay = new Map<number, AbortController>();

  constructor(handlers: Handlers, send: (message: ToWindow) => void) {
    this.handlers = handlers;
    this.send = send;
  }

  receive(raw: unknown): void {
    const message = envelope.safeParse(raw).data;
    if (message?.kind === 'ask') void this.answer(message.serial, message.name, message.input);
    if (message?.kind === 'abort') this.underWay.get(message.serial)?.abort();
  }

  /** The window has gone, so nothing that it asked for is wanted. */
  close(): void {
    this.isClosed = true;
    for (const controller of this.underWay.values()) controller.abort();
  }

  private async answer(serial: number, name: string, input: unknown): Promise<void> {
    const controller = new AbortController();
    this.underWay.set(serial, controller);
    const reply = await this.dispatch(name, input, controller.signal).then<ToWindow, ToWindow>(
      (output) => ({ kind: 'answer', serial, output }),
      (error) => ({ kind: 'refusal', serial, message: messageOf(error) }),
    );
    this.underWay.delete(serial);
    if (!controller.signal.aborted) this.send(reply);
  }

  private async dispatch(name: string, input: unknown, signal: AbortSignal): Promise<unknown> {
    if (!isRequestName(name)) throw new KindredError(`There is no request called “${name}”.`);
    const { data, error } = REQUESTS[name].input.safeParse(input);
    if (error) throw new KindredError(`The request is not valid: ${z.prettifyError(error)}`);
    return await this.handlers[name](data as never, signal);
  }
}

function isRequestName(name: string): name is RequestName {
  return Object.hasOwn(REQUESTS, name);
}
