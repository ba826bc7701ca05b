import type { Gateway } from '../../protocol/gateway.ts';
import type { Emit, ToWindow } from '../../protocol/index.ts';

/** The line to the window. Notices and commands wait here until there is one that is ready for them. */
export class Connection {
  private window?: { gateway: Gateway; send: (message: ToWindow) => void };
  private isReady = false;
  private readonly held: ToWindow[] = [];

  connect(gateway: Gateway, send: (message: ToWindow) => void): Gateway {
    this.close();
    this.window = { gateway, send };
    return gateway;
  }

  readonly emit: Emit = (event, data) => {
    const message = { kind: 'event', event, data } as const;
    if (this.isReady && !this.window?.gateway.isClosed) this.window?.send(message);
    else if (event === 'notice' || event === 'command') this.held.push(message);
  };

  release(): void {
    this.isReady = true;
    for (const message of this.held.splice(0)) this.window?.send(message);
  }

  close(): void {
    this.window?.gateway.close();
    this.window = undefined;
    this.isReady = false;
  }
}
