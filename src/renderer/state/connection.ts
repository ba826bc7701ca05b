import { Client, messageOf } from '../../protocol/index.ts';
import type {
  DesktopBridge,
  Input,
  RequestName,
  ToWindow,
  Transport,
} from '../../protocol/index.ts';
import { pack, REPLACED, SOCKET_PATH, unpack } from '../../protocol/wire.ts';
import { notify, useOverlays } from './overlays.ts';

/** Absent in a browser. */
export const { desktop } = window as { desktop?: DesktopBridge };

export const client = new Client(desktop ?? openSocket());

/** Asks for something to be done, and tells the user if it fails. */
export function request<Name extends RequestName>(name: Name, input: Input<Name>): void {
  client.ask(name, input).catch(report);
}

export function report(error: unknown): void {
  notify({ tone: 'error', text: messageOf(error) });
}

function openSocket(): Transport {
  const socket = new WebSocket(`ws://${location.host}${SOCKET_PATH}${location.search}`);
  socket.binaryType = 'arraybuffer';
  const opened = new Promise((resolve) => socket.addEventListener('open', resolve));
  socket.addEventListener('close', ({ code }) => {
    useOverlays.setState({ disconnection: code === REPLACED ? 'replaced' : 'lost' });
  });
  return {
    send(message) {
      void opened.then(() => socket.readyState === WebSocket.OPEN && socket.send(pack(message)));
    },
    listen(receive) {
      socket.addEventListener('message', ({ data }) => {
        receive(unpack(data as ArrayBuffer) as ToWindow);
      });
    },
  };
}
