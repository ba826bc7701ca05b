import { chmodSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import {
  createWriter,
  isPictureName,
  openPicture,
  outputExtension,
  splitName,
  writeFileAtomically,
  writePicture,
} from '../../src/formats/index.ts';
import { runChild } from './support/child.ts';
import { copy, readAll, samplePicture, scratchFolder } from './support/files.ts';

const scratch = scratchFolder();
const picture = samplePicture({ planeCount: 2 });
const isWindows = process.platform === 'win32';
let folder: string;
let path: string;

beforeEach(({ task }) => {
  mkdirSync((folder = scratch(task.id)));
  path = join(folder, 'out.tif');
});

async function filledWriter(overwrite = false) {
  const writer = await createWriter(picture, path, { overwrite });
  for (const index of [0, 1]) await writer.writePlane(index, await picture.readPlane(index));
  return writer;
}

describe('writing', () => {
  it('shows nothing that a batch would take until it is committed', async () => {
    const writer = await filledWriter();
    expect(readdirSync(folder).map(isPictureName)).toEqual([false]);
    await writer.commit();
    await writer.discard();
    expect(readdirSync(folder)).toEqual(['out.tif']);
  });

  it('leaves nothing when it is discarded, or a plane is missing', async () => {
    await (await filledWriter()).discard();
    await expect((await createWriter(picture, path)).commit()).rejects.toThrow(
      'Only 0 of 2 planes',
    );
    expect(readdirSync(folder)).toEqual([]);
  });

  it('replaces no file, not even one that appears meanwhile', async () => {
    const writer = await filledWriter();
    writeFileSync(path, 'precious');
    await expect(writer.commit()).rejects.toThrow(`${path}: the file already exists`);
    await expect(createWriter(picture, path)).rejects.toThrow('already exists');
    await expect(writeFileAtomically(path, 'text')).rejects.toThrow('already exists');
    expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['out.tif'], 'precious']);
  });

  it.skipIf(isWindows)('may replace its own source, which keeps its permissions', async () => {
    await writePicture(picture, path);
    chmodSync(path, 0o600);
    await copy(path, path);
    expect((await readAll(path)).planes[1]).toEqual(await picture.readPlane(1));
    expect(statSync(path).mode & 0o777).toBe(0o600);
  });

  it('lets two jobs write one name, and neither disturbs the other', async () => {
    const [first, second] = [await filledWriter(), await filledWriter()];
    await second.discard();
    await first.commit();
    expect(readdirSync(folder)).toEqual(['out.tif']);
  });

  it('names the file and the cause when it cannot begin', async () => {
    mkdirSync(path);
    await expect(writePicture(picture, path, { overwrite: true })).rejects.toThrow(
      `${path}: this is a folder`,
    );
    await expect(writePicture(picture, join(folder, 'no', 'a.tif'))).rejects.toThrow(
      'a.tif: its folder does not exist.',
    );
    await expect(writePicture(picture, join(folder, 'a.bmp'))).rejects.toThrow(
      'a.bmp: the name must end in',
    );
    await expect(writePicture(picture, join(folder, `${'a'.repeat(300)}.tif`))).rejects.toThrow(
      'name is too long',
    );
  });
});

describe.skipIf(isWindows)('an interrupted process', () => {
  const overwriting = (between: string) => `
    const picture = formats.createPicture({ width: 500, height: 500, planeCount: 2 }, () => new Uint8Array(250000));
    const writer = await formats.createWriter(picture, ${JSON.stringify(path)}, { overwrite: true });
    await writer.writePlane(0, await picture.readPlane(0)).catch((error) => console.log(error.message));
    ${between}`;
  const expectOriginalAlone = () =>
    expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['out.tif'], 'original']);
  beforeEach(() => writeFileSync(path, 'original'));

  it('leaves the original and nothing else when it exits', () => {
    expect(runChild(overwriting('process.exit(130)')).status).toBe(130);
    expectOriginalAlone();
  });

  it('does the same when the disk takes no more', () => {
    expect(runChild(overwriting(''), { shell: 'ulimit -f 64' }).stdout).toMatch(
      /out.tif: .*Nothing was written/,
    );
    expectOriginalAlone();
  });

  it('leaves the original when it is killed, and the next attempt clears up', async () => {
    expect(runChild(overwriting("process.kill(process.pid, 'SIGKILL')")).signal).toBe('SIGKILL');
    expect(readdirSync(folder)).toHaveLength(2);
    await (await filledWriter(true)).discard();
    expectOriginalAlone();
  });
});

describe('names', () => {
  it('go by content, whatever the extension', async () => {
    await writePicture(samplePicture(), join(folder, 'a.PNG'));
    writeFileSync(join(folder, 'a.jpg'), readFileSync(join(folder, 'a.PNG')));
    expect(await copy(join(folder, 'a.jpg'), join(folder, 'b.jpg'))).toEqual([
      expect.stringContaining('is a PNG'),
    ]);
    const result = await openPicture(join(folder, 'b.jpg'));
    await result.close();
    expect([result.layout.format, outputExtension(result)]).toEqual(['png', '.png']);
  });

  it("keep OME's double extension in one piece", () => {
    expect(
      ['a.b.OME.TIFF', 'a.ome.png', '.hidden', 'none'].map(splitName).map(Object.values),
    ).toEqual([
      ['a.b', '.OME.TIFF'],
      ['a.ome', '.png'],
      ['.hidden', ''],
      ['none', ''],
    ]);
  });
});
