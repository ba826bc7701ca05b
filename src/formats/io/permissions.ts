import type { Stats } from 'node:fs';
import { access, constants, type FileHandle } from 'node:fs/promises';
import { copyAttributes } from './extended-attributes.ts';

/** Who may read a source. */
export type Privacy = Pick<Stats, 'mode' | 'gid'>;

const [OWNER_WRITES, GROUP_READS, OTHERS_READ] = [0o200, 0o040, 0o004];
const [GROUP, OTHERS] = [0o070, 0o007];

/** The mode counts too, since an administrator may write to anything. */
export async function isReadOnly(path: string, { mode }: Stats): Promise<boolean> {
  if (!(mode & 0o222)) return true;
  return access(path, constants.W_OK).then(
    () => false,
    () => true,
  );
}

/** `mode`, less the rights of those who may not read the source. `gid` is the result's group. */
export function asPrivateAs(source: Privacy | undefined, mode: number, gid?: number): number {
  if (!source || source.mode & OTHERS_READ) return mode;
  const groupMayRead = source.mode & GROUP_READS && gid === source.gid;
  return mode & ~(groupMayRead ? OTHERS : GROUP | OTHERS);
}

/** For a file that replaces none. Some disks have no permissions to set. */
export async function shareAsSource(
  file: FileHandle,
  source: Privacy,
  usual: number,
): Promise<void> {
  if (source.mode & OTHERS_READ || !(source.mode & GROUP_READS)) return;
  await file.chown(-1, source.gid).catch(() => {});
  await file
    .chmod(asPrivateAs(source, usual, (await file.stat()).gid) | OWNER_WRITES)
    .catch(() => {});
}

/** Gives `file` the owner and the attributes of the one that it is to replace. False if it cannot. */
export async function takeAfter(
  file: { readonly handle: FileHandle; readonly path: string },
  old: { readonly status: Stats; readonly path: string },
): Promise<boolean> {
  const { uid, gid } = old.status;
  const hasAttributes = await copyAttributes(old.path, file.path);
  const now = await file.handle.stat();
  if (now.uid === uid && now.gid === gid) return hasAttributes;
  return file.handle.chown(uid, gid).then(
    () => hasAttributes,
    () => false,
  );
}
