import { appendFile, mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { writePicture, type Picture } from '../../formats/index.ts';
import type { Input } from '../../protocol/index.ts';
import { makeFolder } from '../../engine/files/folders.ts';

/** Temporary copies: the sample, regions, and files dropped on a browser. They go when the app closes. */
export class TemporaryCopies {
  private root?: Promise<string>;
  private made = 0;

  async of(source: string, name: string): Promise<string> {
    const path = await this.place(name);
    // Not copyFile: the copy of an installed file would be read-only too.
    await writeFile(path, await readFile(source));
    return path;
  }

  /** Of an image that the app has made, such as a region. */
  async ofPicture(picture: Picture, name: string): Promise<string> {
    const path = await this.place(`${this.made++}-${name}`);
    await writePicture(picture, path);
    return path;
  }

  async receive({ drop, path, bytes }: Input<'receive'>): Promise<void> {
    const file = await this.place(drop, ...path);
    await makeFolder(dirname(file));
    await appendFile(file, bytes);
  }

  /** The files and folders of one drop. */
  async received(drop: string): Promise<string[]> {
    const folder = await this.place(drop);
    return (await readdir(folder)).map((name) => join(folder, name));
  }

  private async place(...names: string[]): Promise<string> {
    return join(await (this.root ??= mkdtemp(join(tmpdir(), 'kindred-'))), ...names);
  }

  async close(): Promise<void> {
    if (this.root) await rm(await this.root, { recursive: true, force: true });
  }
}
