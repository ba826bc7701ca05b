import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, STATUS_CODES } from 'node:http';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { WebSocketServer, type WebSocket } from 'ws';
import { KindredError } from '../core/errors.ts';
import { Workbench } from '../workbench/index.ts';
import { contentPolicy, PAGE_FILES } from '../protocol/page.ts';
import { pack, REPLACED, SOCKET_PATH, unpack } from '../protocol/wire.ts';
import { addressOf, refusalOf } from './guard.ts';
import { ServedPaths } from './served-paths.ts';

export interface ServeOptions {
  /** All that the app may read and write: by default, the current folder. Files are opened. */
  readonly paths?: readonly string[];
  /** By default, any that is free. */
  readonly port?: number;
  readonly preferencesFile?: string;
  /** By default, the folder of the running bundle. */
  readonly bundleFolder?: string;
}

export interface Serving {
  /** It holds the token, and so is as good as a password. */
  readonly url: string;
  close(): Promise<void>;
}

const LOOPBACK = '127.0.0.1';
const LARGEST_MESSAGE = 16 << 20;

/** Serves the app to a browser on this machine. */
export async function serve(options: ServeOptions = {}): Promise<Serving> {
  const { paths = [], port = 0, preferencesFile } = options;
  const { bundleFolder = fileURLToPath(new URL('.', import.meta.url)) } = options;
  const files = await ServedPaths.of(paths.length > 0 ? paths : ['.']);
  const token = randomBytes(24).toString('base64url');

  const server = createServer((request, response) => {
    answer(request, response, { token, bundleFolder }).catch(() => {
      sendText(response, 500, 'The app has not been built. Run `npm run build`.');
    });
  });
  await listen(server, port);
  const workbench = await Workbench.start({ files, preferencesFile, bundleFolder });
  await workbench.open(files.roots.filter((root) => !root.isFolder).map((root) => root.path));

  const sockets = new WebSocketServer({ noServer: true, maxPayload: LARGEST_MESSAGE });
  server.on('upgrade', (request, socket, head) => {
    const isSocket = addressOf(request).path === SOCKET_PATH;
    const status = refusalOf(request, token)?.status ?? (isSocket ? undefined : 404);
    socket.on('error', () => socket.destroy());
    if (status)
      socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`);
    else {
      sockets.handleUpgrade(request, socket, head, (page) => {
        for (const other of sockets.clients) if (other !== page) other.close(REPLACED);
        attach(page, workbench);
      });
    }
  });

  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/?token=${token}`,
    async close() {
      for (const page of sockets.clients) page.terminate();
      server.close().closeAllConnections();
      await workbench.close();
    },
  };
}

async function listen(server: Server, port: number): Promise<void> {
  await once(server.listen(port, LOOPBACK), 'listening').catch((error: NodeJS.ErrnoException) => {
    const why = error.code === 'EADDRINUSE' ? 'is in use' : `cannot be used (${error.code})`;
    throw new KindredError(`Port ${port} ${why}. Choose another with --port.`);
  });
}

async function answer(
  request: IncomingMessage,
  response: ServerResponse,
  { token, bundleFolder }: { token: string; bundleFolder: string },
): Promise<void> {
  response.setHeader('Cache-Control', 'no-store');
  response.setHeader('X-Content-Type-Options', 'nosniff');
  response.setHeader('Referrer-Policy', 'no-referrer');
  const refusal = refusalOf(request, token);
  if (refusal) return sendText(response, refusal.status, refusal.reason);
  const file = PAGE_FILES.get(addressOf(request).path);
  if (!file) return sendText(response, 404, 'There is no such page.');

  let text = await readFile(join(bundleFolder, 'renderer', file.name), 'utf8');
  // A cookie would be sent to every other port of this machine, so the token goes in each address.
  if (file.name === 'index.html') text = text.replace(/="app\.\w+/g, `$&?token=${token}`);
  const policy = contentPolicy(`ws://${request.headers.host}`);
  response.writeHead(200, { 'Content-Type': file.type, 'Content-Security-Policy': policy });
  response.end(text);
}

function sendText(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8' }).end(`${text}\n`);
}

function attach(page: WebSocket, workbench: Workbench): void {
  const gateway = workbench.connect((message) => page.send(pack(message)));
  page.on('message', (data: Buffer) => {
    try {
      gateway.receive(unpack(data));
    } catch {
      page.terminate();
    }
  });
  page.on('error', () => page.terminate());
  page.on('close', () => gateway.close());
}
