import type { EventName, Events, ToWindow, Transport } from './messages.ts';
import type { Input, Output, RequestName } from './requests.ts';

export type Listeners = { readonly [Name in EventName]: (data: Events[Name]) => void };

/** The window's end of the protocol. */
export class Client {
  private readonly transport: Transport;
  private readonly waiting = new Map<number, (reply: ToWindow) => void>();
  private listeners: Partial<Listeners> = {};
  private serial = 0;

  constructor(transport: Transport) {
    this.transport = transport;
    transport.listen((message) => {
      if (message.kind === 'event') this.listeners[message.event]?.(message.data as never);
      else this.waiting.get(message.serial)?.(message);
    });
  }

  listen(listeners: Partial<Listeners>): void {
    this.listeners = listeners;
  }

  /** Aborting also stops the work behind the request. */
  ask<Name extends RequestName>(
    name: Name,
    input: Input<Name>,
    signal?: AbortSignal,
  ): Promise<Output<Name>> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const serial = this.serial++;
      const abort = (): void => {
        this.waiting.delete(serial);
        this.transport.send({ kind: 'abort', serial });
        reject(signal?.reason as Error);
      };
      signal?.addEventListener('abort', abort, { once: true });
      this.waiting.set(serial, (reply) => {
        this.waiting.delete(serial);
        signal?.removeEventListener('abort', abort);
        if (reply.kind === 'answer') resolve(reply.output as Output<Name>);
        if (reply.kind === 'refusal') reject(new Error(reply.message));
      });
      this.transport.send({ kind: 'ask', serial, name, input });
    });
  }
}
