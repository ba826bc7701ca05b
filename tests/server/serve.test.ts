import { once } from 'node:events';
import { mkdir, mkdtemp, readdir, realpath, rm, symlink, unlink } from 'node:fs/promises';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { Client, DEFAULT_SETTINGS } from '../../src/protocol/index.ts';
import { pack, unpack } from '../../src/protocol/wire.ts';
import { serve } from '../../src/server/index.ts';
import { writePhoto } from '../app/support/pictures.ts';

const bundleFolder = fileURLToPath(new URL('../../dist', import.meta.url));
const SMALL = { width: 32, height: 32 };
const OUTSIDE = 'outside the paths';

let root, served, secret, server, url;

async function start(paths = [served]) {
  await server?.close();
  server = await serve({ paths, bundleFolder, preferencesFile: join(root, 'settings.json') });
  url = new URL(server.url);
}

beforeEach(async () => {
  root = await realpath(await mkdtemp(join(tmpdir(), 'kindred-test-')));
  // The second name begins with the first, which a check by prefix would miss.
  [served, secret] = [join(root, 'pictures'), join(root, 'pictures-private')];
  await mkdir(join(served, 'day'), { recursive: true });
  await mkdir(secret);
  await writePhoto(join(served, 'day', 'mine.tif'), SMALL);
  await writePhoto(join(secret, 'theirs.tif'), SMALL);
  await symlink(secret, join(served, 'folder-link'));
  await symlink(join(secret, 'theirs.tif'), join(served, 'file-link.tif'));
  await symlink(join(secret, 'new.tif'), join(served, 'dangling.tif'));
  server = undefined;
  await start();
});

afterEach(async () => {
  await server.close();
  expect(await readdir(secret)).toEqual(['theirs.tif']);
  await rm(root, { recursive: true });
});

/** The status that the server gives to a plain request, and to the opening of a socket. */
async function statuses({ path = '/', query = url.search, headers = {} }) {
  const [response] = await once(get(url.origin, { path: path + query, headers }), 'response');
  response.resume();
  const socket = new WebSocket(`ws://${url.host}/socket${query}`, { headers });
  const upgrade = await new Promise((resolve) => {
    socket.on('open', () => resolve(101));
    socket.on('error', ({ message }) => resolve(Number(/\d{3}/.exec(message))));
  });
  socket.terminate();
  return [response.statusCode, upgrade];
}

async function connect() {
  const socket = new WebSocket(`ws://${url.host}/socket${url.search}`);
  await once(socket, 'open');
  const client = new Client({
    send: (message) => socket.send(pack(message)),
    listen: (receive) => socket.on('message', (data) => receive(unpack(data))),
  });
  const state = () => client.ask('start', {});
  await state();
  /** Asks for something, and answers the picker that it brings up. */
  const choosing = (answer, name, input) => {
    client.listen({ choose: () => void client.ask('chosen', answer) });
    return client.ask(name, input);
  };
  const open = async (path) => {
    await choosing({ paths: [path] }, 'open', { kind: 'files' });
    return (await state()).current;
  };
  return { socket, client, state, choosing, open };
}

describe('who is answered', () => {
  it('listens on loopback, with a new token each time', async () => {
    const first = url;
    await start();
    expect(url.hostname).toBe('127.0.0.1');
    expect(url.search).toMatch(/^\?token=[\w-]{32}$/);
    expect(url.search).not.toBe(first.search);
  });

  it('answers its own page, also through a tunnel', async () => {
    expect(await statuses({ headers: { Origin: url.origin } })).toEqual([200, 101]);
    const headers = { Host: 'localhost:9000', Origin: 'http://localhost:9000' };
    expect(await statuses({ headers })).toEqual([200, 101]);
  });

  it.each(['', '?token=', `?token=${'a'.repeat(32)}`, '?token=%C3'])(
    'refuses the query "%s"',
    async (query) => {
      expect(await statuses({ query })).toEqual([401, 401]);
      expect(await statuses({ query, path: '/app.js' })).toEqual([401, 401]);
    },
  );

  it.each([
    { Host: 'example.invalid' },
    { Host: 'localhost.example.invalid' },
    { Host: 'example.invalid', Origin: 'http://example.invalid' },
    { Origin: 'http://example.invalid' },
    { Origin: 'http://127.0.0.1:1' },
    { Origin: 'null' },
  ])('refuses %o, even with the token', async (headers) => {
    expect(await statuses({ headers })).toEqual([403, 403]);
  });

  it.each(['/../cli.js', '/%2e%2e/cli.js', '//app.js', '/day/mine.tif'])(
    'has no page at %s',
    async (path) => expect((await statuses({ path }))[0]).toBe(404),
  );

  it('drops a socket that sends nonsense, and goes on', async () => {
    const { socket } = await connect();
    socket.send(Buffer.from([0xc1]));
    await once(socket, 'close');
    expect((await (await connect()).state()).items).toEqual([]);
  });
});

describe('what is reached', () => {
  it('lists only what is served', async () => {
    const { client } = await connect();
    const { entries, isTop, parent } = await client.ask('browse', {});
    expect([entries.map(({ name }) => name), isTop, parent]).toEqual([['day'], true, undefined]);
    for (const folder of [root, secret, `${served}/..`, join(served, 'folder-link')]) {
      await expect(client.ask('browse', { folder })).rejects.toThrow(OUTSIDE);
    }
  });

  it('reads nothing outside, by .. or by links', async () => {
    const { open, state, choosing } = await connect();
    for (const path of [
      join(secret, 'theirs.tif'),
      `${served}/day/../../pictures-private/theirs.tif`,
      join(served, 'file-link.tif'),
      join(served, 'folder-link', 'theirs.tif'),
    ]) {
      await expect(open(path)).rejects.toThrow(OUTSIDE);
      await expect(choosing({ paths: [path] }, 'loadRecipe', {})).rejects.toThrow(OUTSIDE);
      await expect(choosing({ paths: [path] }, 'attach', { kind: 'mask' })).rejects.toThrow(
        OUTSIDE,
      );
    }
    for (const path of [join(served, '*', '*.tif'), served]) await open(path);
    expect((await state()).items.map(({ name }) => name)).toEqual(['mine.tif']);
  });

  it('does not follow a link that replaces a file after it was chosen', async () => {
    const { open, client } = await connect();
    const path = join(served, 'day', 'mine.tif');
    const id = await open(path);
    await unlink(path);
    await symlink(join(secret, 'theirs.tif'), path);
    await expect(client.ask('describe', { id })).rejects.toThrow(OUTSIDE);
    await expect(client.ask('saveBack', { id })).rejects.toThrow(OUTSIDE);
  });

  it('writes nothing outside, by .. or by links', async () => {
    const { open, choosing, client } = await connect();
    const id = await open(join(served, 'day', 'mine.tif'));
    const recipe = { settings: DEFAULT_SETTINGS };
    for (const answer of [
      { paths: [secret], name: 'new.tif' },
      { paths: [`${served}/../pictures-private`], name: 'new.tif' },
      { paths: [join(served, 'folder-link')], name: 'new.tif' },
      { paths: [served], name: 'file-link.tif' },
      { paths: [served], name: 'dangling.tif' },
    ]) {
      await expect(choosing(answer, 'saveAs', { id })).rejects.toThrow(OUTSIDE);
      await expect(choosing(answer, 'saveRecipe', { recipe })).rejects.toThrow(OUTSIDE);
    }
    const outside = choosing({ paths: [secret] }, 'setOutputFolder', { to: 'choose' });
    await expect(outside).rejects.toThrow(OUTSIDE);
    await expect(client.ask('chosen', { paths: [served], name: '../x' })).rejects.toThrow('valid');
    const piece = { drop: crypto.randomUUID(), path: ['..', 'x.tif'], bytes: new Uint8Array(1) };
    await expect(client.ask('receive', piece)).rejects.toThrow('not valid');
  });

  it('does not follow a link within the output folder', async () => {
    await mkdir(join(served, 'results'));
    await symlink(secret, join(served, 'results', 'day'));
    const { open, choosing, client, state } = await connect();
    await open(served);
    await choosing({ paths: [join(served, 'results')] }, 'setOutputFolder', { to: 'choose' });
    await client.ask('saveAll', { overwrite: true });
    expect((await state()).items[0].status.message).toContain(OUTSIDE);
  });

  it('serves a named file without its neighbours, and hides other recent files', async () => {
    await start([join(secret, 'theirs.tif')]);
    const { client, state } = await connect();
    expect((await state()).items).toMatchObject([{ name: 'theirs.tif' }]);
    await expect(client.ask('browse', { folder: secret })).rejects.toThrow(OUTSIDE);
    await start();
    expect((await (await connect()).state()).recent).toEqual([]);
  });
});

it('explains a missing path and a busy port', async () => {
  const paths = [join(root, 'nowhere')];
  await expect(serve({ paths })).rejects.toThrow('nowhere: there is no such file or folder.');
  await expect(serve({ port: Number(url.port) })).rejects.toThrow(`Port ${url.port} is in use.`);
});
