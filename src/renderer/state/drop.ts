import { client, desktop, report } from './connection.ts';
import { useOverlays } from './overlays.ts';

const PIECE_BYTES = 4 << 20;

interface Dropped {
  readonly path: string[];
  readonly file: File;
}

export function listenForDrops(): void {
  addEventListener('dragover', (event) => {
    event.preventDefault();
    if (event.dataTransfer?.types.includes('Files')) useOverlays.setState({ drop: 'hovering' });
  });
  addEventListener('dragleave', ({ relatedTarget }) => {
    if (!relatedTarget) useOverlays.setState({ drop: undefined });
  });
  addEventListener('drop', (event) => {
    event.preventDefault();
    useOverlays.setState({ drop: undefined });
    if (!event.dataTransfer?.files.length) return;
    if (desktop) desktop.openDropped([...event.dataTransfer.files]);
    else upload(event.dataTransfer).catch(report);
  });
}

/** A browser keeps paths to itself, so the workbench is sent copies. */
async function upload({ items }: DataTransfer): Promise<void> {
  // The items can be read only while the event lasts.
  const found = [...items].map(async (item): Promise<Dropped[]> => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry ? filesUnder(entry) : file ? [{ path: [file.name], file }] : [];
  });
  const drop = crypto.randomUUID();
  useOverlays.setState({ drop: 'copying' });
  try {
    for (const { path, file } of (await Promise.all(found)).flat()) {
      for (let at = 0; at === 0 || at < file.size; at += PIECE_BYTES) {
        const bytes = new Uint8Array(await file.slice(at, at + PIECE_BYTES).arrayBuffer());
        await client.ask('receive', { drop, path, bytes });
      }
    }
    await client.ask('openReceived', { drop });
  } finally {
    useOverlays.setState({ drop: undefined });
  }
}

async function filesUnder(entry: FileSystemEntry): Promise<Dropped[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((...settle) =>
      (entry as FileSystemFileEntry).file(...settle),
    );
    return [{ path: entry.fullPath.split('/').slice(1), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: Dropped[] = [];
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((...settle) => reader.readEntries(...settle));
    if (some.length === 0) return files;
    for (const child of some) files.push(...(await filesUnder(child)));
  }
}
