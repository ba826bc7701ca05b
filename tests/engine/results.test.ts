import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { findInputs, SourceChangedError } from '../../src/engine/index.ts';
import { readAttribute, writeAttribute } from '../../src/formats/index.ts';
import { filesIn, openIn, put, readPlanes, recipeWith, scratch, startEngine } from './support.ts';
import { writeNoisy, writePlanes } from './support.ts';

const disk = vi.hoisted(() => ({ hasAttributes: true, isLikeWindows: false }));

vi.mock('../../src/formats/io/extended-attributes.ts', async (original) => {
  const real = await original();
  return {
    ...real,
    writeAttribute: async (...args) => disk.hasAttributes && real.writeAttribute(...args),
  };
});

// Windows refuses to rename a file over one that is open.
vi.mock('node:fs/promises', async (original) => {
  const [real, { readdirSync, readlinkSync, existsSync }] = [
    await original(),
    await import('node:fs'),
  ];
  const isOpen = (path) =>
    readdirSync('/proc/self/fd')
      .map((number) => `/proc/self/fd/${number}`)
      .some((link) => existsSync(link) && readlinkSync(link) === path);
  const rename = async (from, to) => {
    if (disk.isLikeWindows && isOpen(to))
      throw Object.assign(new Error(), { code: 'EPERM', syscall: 'rename' });
    return real.rename(from, to);
  };
  return { ...real, rename };
});

const isLinux = process.platform === 'linux';
const isWindows = process.platform === 'win32';
const COPYING = recipeWith({ strength: 0 });
const modeOf = (path) => fs.statSync(path).mode & 0o777;

/** An input, and a way to run it through a batch. */
async function setUp() {
  Object.assign(disk, { hasAttributes: true, isLikeWindows: false });
  const folder = scratch();
  const input = await writeNoisy(join(folder, 'in/a.tif'));
  const output = join(folder, 'out/a.tif');
  const batch = startEngine({ threads: 1 }).createBatch();
  const run = (changes = {}) =>
    batch.add({ input, output, recipe: COPYING, ifExists: 'skip', ...changes });
  return { folder, input, output, run, status: async (changes) => (await run(changes)).status };
}

const other = (seed = 9) => writeNoisy(join(scratch(), 'other.tif'), { seed });

describe.each([true, false])('resuming, on a disk that has attributes: %s', (hasAttributes) => {
  it('makes a result again only if its input or its settings have changed', async () => {
    const { input, output, status } = await setUp();
    disk.hasAttributes = hasAttributes;
    expect([await status(), await status()]).toEqual(['done', 'skipped']);
    const recipe = recipeWith({ strength: 0, grain: 0.5 });
    expect([await status({ recipe }), await status({ recipe })]).toEqual(['done', 'skipped']);
    const { atime, mtime } = fs.statSync(input);
    fs.copyFileSync(await other(), input);
    fs.utimesSync(input, atime, mtime);
    expect(await status({ recipe })).toBe('done');
    expect(await readPlanes(output)).toEqual(await readPlanes(input));
  });

  it("knows a moved input, and names another input's result", async () => {
    const { folder, input, run, status } = await setUp();
    disk.hasAttributes = hasAttributes;
    await run();
    fs.renameSync(join(folder, 'in'), join(folder, 'moved'));
    expect(await status({ input: join(folder, 'moved/a.tif') })).toBe('skipped');
    expect((await run({ input: await other() })).error).toContain(`this is the result of ${input}`);
    expect(await status({ input: await other(), ifExists: 'replace-ours' })).toBe('done');
  });
});

describe('resuming', () => {
  it('takes a result without a record for done, claims no settings, and never replaces it', async () => {
    const { input, output, run } = await setUp();
    const before = fs.readFileSync(await writeNoisy(output, { seed: 5 }));
    expect(await run()).toMatchObject({ status: 'skipped', settings: undefined });
    expect((await run({ ifExists: 'replace-ours' })).error).toMatch(/no record/);
    fs.utimesSync(input, new Date(), new Date(Date.now() + 60_000));
    expect((await run()).error).toMatch(/older than its input/);
    expect(fs.readFileSync(output)).toEqual(before);
  });

  it('replaces neither a file that it cannot read, nor a result that was retouched', async () => {
    const { output, run } = await setUp();
    put(output, 'A format of tomorrow');
    expect((await run()).error).toMatch(/cannot read/);
    await run({ ifExists: 'overwrite' });
    fs.writeFileSync(output, fs.readFileSync(await other()));
    expect(await run()).toMatchObject({
      status: 'skipped',
      warnings: [expect.stringMatching(/changed since/)],
    });
    expect((await run({ recipe: recipeWith({ strength: 0, grain: 1 }) })).error).toMatch(
      /changed since/,
    );
  });

  it("does not clean in place twice, and lets no other result take that file's name", async () => {
    const { input, run, status } = await setUp();
    const inPlace = { output: input, ifExists: 'overwrite', skipsCurrent: true };
    expect([await status(inPlace), await status(inPlace)]).toEqual(['done', 'skipped']);
    const { error } = await run({ input: await other(), output: input, ifExists: 'replace-ours' });
    expect(error).toMatch(/original's place/);
  });

  it('notices a new mask', async () => {
    const { folder, status } = await setUp();
    const draw = async (at) => {
      const drawn = await writePlanes(join(scratch(), 'm.tif'), { width: 48, height: 40 }, [
        new Uint8Array(1920).fill(1, at, at + 1),
      ]);
      return put(join(folder, 'm.tif'), fs.readFileSync(drawn));
    };
    const recipe = { job: 'inpaint', settings: { mask: await draw(99), method: 'strollr' } };
    expect([await status({ recipe }), await status({ recipe })]).toEqual(['done', 'skipped']);
    await draw(500);
    expect(await status({ recipe })).toBe('done');
  });

  it('lets two jobs make one result', async () => {
    const { folder, status } = await setUp();
    expect((await Promise.all([status(), status()])).sort()).toEqual(['done', 'skipped']);
    expect(filesIn(join(folder, 'out')).filter((name) => name.endsWith('.tmp'))).toEqual([]);
  });

  it('passes over an earlier folder of results, unless it alone is asked for', async () => {
    const { folder, input, output, run } = await setUp();
    await run();
    const found = async (path) => (await findInputs([path])).map((each) => each.path);
    expect([await found(folder), await found(join(folder, 'out'))]).toEqual([[input], [output]]);
  });
});

describe('a source that changes', () => {
  it.each([
    ['rewritten', (from, to) => fs.writeFileSync(to, fs.readFileSync(from))],
    ['cut short', (_, to) => fs.truncateSync(to, 2500)],
    ['replaced', fs.renameSync],
  ])('is not saved over when it is %s meanwhile', async (_, change) => {
    const folder = scratch();
    const path = await writeNoisy(join(folder, 'a.tif'), { planes: 3 });
    const newer = await writeNoisy(join(scratch(), 'b.tif'), { planes: 3, seed: 2 });
    const document = await openIn(startEngine({ threads: 1 }), path);
    const rendering = await document.render(COPYING);
    const read = document.picture.readPlane;
    let expected;
    vi.spyOn(document.picture, 'readPlane').mockImplementationOnce((index) => {
      change(newer, path);
      expected = fs.readFileSync(path);
      return read(index);
    });
    expect(await rendering.isOutdated()).toBe(false);
    await expect(rendering.save(path, { overwrite: true })).rejects.toThrow(SourceChangedError);
    expect([filesIn(folder), fs.readFileSync(path)]).toEqual([['a.tif'], expected]);
    expect([await document.hasChanged(), await rendering.isOutdated()]).toEqual([true, true]);
  });

  it.runIf(isLinux)('is closed before it is replaced, as Windows demands', async () => {
    const { input, run } = await setUp();
    disk.isLikeWindows = true;
    expect(await run({ output: input, ifExists: 'overwrite' })).toMatchObject({ status: 'done' });
    await openIn(startEngine({ threads: 1 }), input);
    expect((await run({ output: input, ifExists: 'overwrite' })).error).toMatch(/Another program/);
  });
});

describe.skipIf(isWindows)('a result', () => {
  it.each([
    [0o600, 0o600],
    [0o640, 0o640],
    [0o400, 0o600],
  ])('of a source of mode %i is as private, new or replacing', async (mode, expected) => {
    const { input, output, run } = await setUp();
    fs.chmodSync(input, mode);
    await run();
    expect(modeOf(output)).toBe(expected);
    fs.chmodSync(output, 0o644);
    await run({ ifExists: 'overwrite' });
    expect(modeOf(output)).toBe(expected);
  });

  it('keeps the mode, owner, attributes and links of the file that it replaces', async () => {
    const { folder, input, run } = await setUp();
    const old = await writeNoisy(join(folder, 'old.tif'), { seed: 3, planes: 2 });
    const [soft, hard] = ['soft.tif', 'hard.tif'].map((name) => join(folder, name));
    fs.symlinkSync(old, soft);
    fs.chmodSync(old, 0o664);
    if (process.getuid() === 0) fs.chownSync(old, 1234, 4321);
    const isTagged = await writeAttribute(old, 'user.xdg.tags', Buffer.from('keep'));
    const traits = ({ mode, uid, gid }) => ({ mode, uid, gid });
    const before = traits(fs.statSync(old));
    await run({ output: soft, ifExists: 'overwrite' });
    expect([fs.lstatSync(soft).isSymbolicLink(), traits(fs.statSync(old))]).toEqual([true, before]);
    expect(await readPlanes(old)).toEqual(await readPlanes(input));
    if (isTagged) expect(String(await readAttribute(old, 'user.xdg.tags'))).toBe('keep');

    fs.linkSync(old, hard);
    const second = await other();
    await run({ input: second, output: old, ifExists: 'overwrite' });
    expect(await readPlanes(hard)).toEqual(await readPlanes(second));
    expect(filesIn(folder).filter((name) => name.includes('kindred-'))).toEqual([]);
  });

  it('replaces a read-only file only when that is asked for', async () => {
    const { input, run, status } = await setUp();
    fs.chmodSync(input, 0o444);
    const inPlace = { output: input, ifExists: 'overwrite' };
    expect((await run(inPlace)).error).toMatch(/read-only/);
    expect([await status({ ...inPlace, replaceReadOnly: true }), modeOf(input)]).toEqual([
      'done',
      0o444,
    ]);
  });

  it("can take its source's date and sidecars, and is then still done", async () => {
    const { folder, input, output, status } = await setUp();
    const date = new Date('2020-01-01');
    fs.utimesSync(input, date, date);
    for (const name of ['in/a.xmp', 'in/a.tif.xmp']) put(join(folder, name), name);
    await status({ keepDate: true, copySidecar: true });
    expect(fs.statSync(output).mtime).toEqual(date);
    for (const name of ['a.xmp', 'a.tif.xmp']) {
      expect(fs.readFileSync(join(folder, 'out', name), 'utf8')).toBe(`in/${name}`);
    }
    expect(await status()).toBe('skipped');
  });
});
