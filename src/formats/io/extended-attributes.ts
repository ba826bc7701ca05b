import { createRequire } from 'node:module';
import type * as Binding from '@napi-rs/xattr';

/** Kindred's own, which describe one file and are never passed on to another. */
export const OWN_ATTRIBUTES = 'user.kindred.';

let binding: typeof Binding | null | undefined;

/** There is none for Windows, and it is an optional dependency everywhere. */
function xattr(): typeof Binding | null {
  try {
    if (binding === undefined) {
      binding = createRequire(import.meta.url)('@napi-rs/xattr') as typeof Binding;
    }
  } catch {
    binding = null;
  }
  return binding;
}

/** `path` must not be a link. */
export async function readAttribute(path: string, name: string): Promise<Buffer | undefined> {
  return (
    (await xattr()
      ?.getAttribute(path, name)
      .catch(() => null)) ?? undefined
  );
}

/** False if the system or the disk would not take it. */
export async function writeAttribute(path: string, name: string, value: Buffer): Promise<boolean> {
  const writing = xattr()?.setAttribute(path, name, value);
  return (
    (await writing?.then(
      () => true,
      () => false,
    )) ?? false
  );
}

/** Tags, comments and access lists. False if any could not be copied. */
export async function copyAttributes(from: string, to: string): Promise<boolean> {
  const names =
    (await xattr()
      ?.listAttributes(from)
      .catch(() => [])) ?? [];
  let isWhole = true;
  for (const name of names.filter((each) => !each.startsWith(OWN_ATTRIBUTES))) {
    const value = await readAttribute(from, name);
    if (!value || (await writeAttribute(to, name, value))) continue;
    // The system gives out some of them itself, and lets nobody else.
    isWhole &&= /^(security|com\.apple\.(provenance|macl|rootless))\b/.test(name);
  }
  return isWhole;
}
