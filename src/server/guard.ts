import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

/** Any port, since an SSH tunnel may end on another. Any other name could be DNS rebinding. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/i;

export interface Refusal {
  readonly status: 401 | 403;
  readonly reason: string;
}

/** Why a request may not be answered, if it may not. Every request and socket comes through here. */
export function refusalOf(request: IncomingMessage, token: string): Refusal | undefined {
  const { host = '', origin } = request.headers;
  if (!LOOPBACK_HOST.test(host)) {
    return { status: 403, reason: 'Kindred answers only to localhost.' };
  }
  if (origin !== undefined && origin.toLowerCase() !== `http://${host.toLowerCase()}`) {
    return { status: 403, reason: 'Kindred answers only to its own page.' };
  }
  if (!isSame(addressOf(request).query.get('token') ?? '', token)) {
    return { status: 401, reason: 'Open the whole address that `kindred serve` printed.' };
  }
  return undefined;
}

export function addressOf({ url = '' }: IncomingMessage): { path: string; query: URLSearchParams } {
  const [path, query] = url.split('?', 2);
  return { path, query: new URLSearchParams(query) };
}

function isSame(given: string, token: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(token)];
  return a.length === b.length && timingSafeEqual(a, b);
}
