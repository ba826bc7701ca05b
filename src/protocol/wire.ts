import { decode, encode } from '@msgpack/msgpack';
import type { FromWindow, ToWindow } from './messages.ts';

/** A message as it crosses a WebSocket: MessagePack, which carries pixels as they are. */
export function pack(message: FromWindow | ToWindow): Uint8Array<ArrayBuffer> {
  return encode(message, { ignoreUndefined: true });
}

export function unpack(bytes: ArrayBuffer | Uint8Array): unknown {
  return decode(bytes);
}

export const SOCKET_PATH = '/socket';

/** The code with which the server closes a page's socket when another page takes over. */
export const REPLACED = 4000;
