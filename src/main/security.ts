import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { app, protocol, session } from 'electron';
import { contentPolicy, PAGE_FILES } from '../protocol/page.ts';

/** A scheme of our own, because a page from `file:` could read any other file. */
const SCHEME = 'kindred';
const ORIGIN = `${SCHEME}://app`;

export const PAGE_ADDRESS = `${ORIGIN}/`;

/** Must be called before the app is ready. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true } },
  ]);
}

/** The page gets its own files, and no network, permission, navigation or second window. */
export function lockDown(bundleFolder: string): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const file = url.startsWith(PAGE_ADDRESS) && PAGE_FILES.get(url.slice(ORIGIN.length));
    if (!file) return new Response(null, { status: 404 });
    return new Response(await readFile(join(bundleFolder, 'renderer', file.name), 'utf8'), {
      headers: { 'Content-Type': file.type, 'Content-Security-Policy': contentPolicy() },
    });
  });

  const { defaultSession } = session;
  defaultSession.webRequest.onBeforeRequest(({ url }, respond) => {
    respond({ cancel: !url.startsWith(PAGE_ADDRESS) && !url.startsWith('data:') });
  });
  defaultSession.setPermissionRequestHandler((_contents, _permission, respond) => respond(false));
  defaultSession.setPermissionCheckHandler(() => false);
  // With no language, the session's spell checker has no dictionary to download.
  defaultSession.setSpellCheckerLanguages([]);

  app.on('web-contents-created', (_event, contents) => {
    contents.on('will-frame-navigate', (event) => event.preventDefault());
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  });
}
