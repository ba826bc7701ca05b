import { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { findInputs, planOutputs, readList, takeShard } from '../../src/engine/index.ts';
import { put, scratch } from './support.ts';

function folderWith(...names) {
  const folder = scratch();
  for (const name of names) put(join(folder, name));
  return folder;
}

const slashed = (path) => path.replaceAll('\\', '/');
const relatives = (inputs) => inputs.map((input) => slashed(input.relative));

describe('finding inputs', () => {
  it('searches folders, past litter, other files and our own results', async () => {
    const folder = folderWith(
      ...['b.TIF', 'a.jpg', 'day 1/c.ome.tif', 'notes.txt', '._a.jpg', 'desktop.ini'],
      ...['a-denoised.jpg', 'day 1/c-denoised.ome.tif', '.cache/d.png', 'clean/b.TIF'],
    );
    const inputs = await findInputs([folder], { outputFolder: join(folder, 'clean') });
    expect(relatives(inputs)).toEqual(['a.jpg', 'b.TIF', 'day 1/c.ome.tif']);
  });

  it('follows links, but not round in circles', async () => {
    const folder = folderWith('a/a.tif');
    symlinkSync(folder, join(folder, 'a', 'up'), 'junction');
    symlinkSync(folderWith('b.tif'), join(folder, 'linked'), 'junction');
    expect(relatives(await findInputs([folder]))).toEqual(['a/a.tif', 'linked/b.tif']);
  });

  it('takes each named file once, whatever its extension, even if missing', async () => {
    const folder = folderWith('a.dat', '._a.jpg', 'desktop.ini');
    const names = ['a.dat', './a.dat', '._a.jpg', 'desktop.ini', 'gone.tif'];
    const inputs = await findInputs(names.map((name) => `${folder}/${name}`));
    expect(relatives(inputs)).toEqual(['a.dat', 'gone.tif']);
  });

  it.each([
    ['run (1)/*.tif', ['[a].tif', 'b.tif']],
    ['run (1)/[a]*', ['[a].tif']],
    ['run (?)/?.tif', ['run (1)/b.tif']],
    ['**/c.png', ['run (1)/deep/c.png']],
    ['run (1)/d*', ['deep/c.png']],
  ])('expands %s', async (pattern, expected) => {
    const names = ['[a].tif', 'b.tif', 'b-denoised.tif', '._b.tif', 'deep/c.png'];
    const folder = folderWith(...names.map((name) => `run (1)/${name}`));
    expect(relatives(await findInputs([join(folder, pattern)]))).toEqual(expected);
  });

  it('reports a wildcard that matches nothing', async () => {
    const [{ problem }] = await findInputs([join(scratch(), '*.tif')]);
    expect(problem).toMatch(/\*\.tif: nothing matches/);
  });
});

describe('naming results', () => {
  /** The outputs, or else what is said of each input. */
  async function plan(names, output = undefined, overwrite = false) {
    const root = folderWith(...names);
    const inputs = await findInputs(names.map((name) => join(root, name)));
    const planned = await planOutputs(inputs, { folder: output && join(root, output), overwrite });
    return planned.map(
      (file) => file.problem ?? file.passedOver ?? slashed(relative(root, file.output)),
    );
  }

  it('keeps the extension as it was spelt, unless that format is only read', async () => {
    expect(await plan(['a.b.JPG', 'c.ome.tif', 'd.lsm', 'e.czi'])).toEqual([
      'a.b-denoised.JPG',
      'c-denoised.ome.tif',
      'd-denoised.tif',
      'e-denoised.ome.tif',
    ]);
  });

  it("passes over the results that a shell's wildcard picks up, and replaces none on a guess", async () => {
    const guess = expect.stringMatching(/has the name of the result of .*a\.tif/);
    expect(await plan(['a-denoised.tif', 'a.tif'])).toEqual([guess, 'a-denoised.tif']);
    expect(await plan(['a.tif', 'out/a.tif'], 'out')).toEqual(['out/a.tif', guess]);
    expect(await plan(['a-denoised.tif'])).toEqual(['a-denoised-denoised.tif']);
    expect(await plan(['a-denoised.tif', 'a.tif'], 'out')).toEqual([
      'out/a-denoised.tif',
      'out/a.tif',
    ]);
    expect((await plan(['a.tif', 'a-denoised.tif'], undefined, true))[0]).toMatch(
      /which is an input too/,
    );
  });

  it('fails only the inputs that share an output', async () => {
    const clash = expect.stringMatching(/x.a\.tif and .*y.a\.tif would both be saved as/);
    expect(await plan(['x/a.tif', 'y/a.tif', 'b.tif'], 'out')).toEqual([clash, clash, 'out/b.tif']);
  });

  it("lets an export keep its result's name against the original that a search now finds too", async () => {
    const planned = await planOutputs(await findInputs([folderWith('a.czi', 'a.ome.tif')]));
    expect(planned.map(({ problem, passedOver }) => [problem, passedOver])).toEqual([
      [undefined, expect.stringMatching(/would both be saved/)],
      [undefined, undefined],
    ]);
  });
});

describe('a list', () => {
  const names = ['a b.tif', 'cañón.tif', '#1.tif'];
  const text = names.join('\r\n');
  const wide = (content) => Buffer.from(content, 'utf16le');

  it.each([
    ['plain', names.join('\n')],
    ['with a byte-order mark', `\uFEFF${text}\r\n`],
    ['in UTF-16', wide(`\uFEFF${text}`)],
    ['in big-endian UTF-16', wide(`\uFEFF${text}`).swap16()],
    ['in unmarked UTF-16', wide(text)],
    ['in Windows-1252', Buffer.from(text, 'latin1')],
    ['from find -print0', `${names.join('\0')}\0`],
    ['with quotes, blanks and comments', `# Tonight\n\n "a b.tif" \r'cañón.tif'\n\t\n#1.tif  \n`],
    ['with decomposed accents', text.normalize('NFD')],
  ])('is read %s', async (_, content) => {
    const folder = folderWith(...names);
    const paths = await readList(put(join(folder, 'list.txt'), content));
    expect(paths.map((path) => path.normalize())).toEqual(names.map((name) => join(folder, name)));
  });

  it("takes other systems' spellings, and keeps a missing file's name", async () => {
    const folder = folderWith('x/a b.tif');
    const path = join(folder, 'x', 'a b.tif');
    const list = put(join(folder, 'list'), `x\\a b.tif\n${pathToFileURL(path)}\n"gone.tif"`);
    expect(await readList(list)).toEqual([path, path, 'gone.tif']);
  });
});

describe('shards', () => {
  const inputsOf = (names, isNamed = false) => names.map((relative) => ({ relative, isNamed }));
  const sharesOf = (inputs, count) =>
    Array.from({ length: count }, (_, index) => takeShard(inputs, { index: index + 1, count }));

  it('have no overlap and no gap, whatever appears between one task and the next', () => {
    const names = fc.uniqueArray(fc.string({ unit: 'grapheme' }), { maxLength: 40 });
    const holds = (found, count) => {
      const early = inputsOf(found.filter((_, at) => at % 3));
      const shares = sharesOf(early, count).map(relatives);
      expect(shares.flat().sort()).toEqual(relatives(early).sort());
      const later = sharesOf(inputsOf(found), count).map(relatives);
      shares.forEach((share, at) => expect(later[at]).toEqual(expect.arrayContaining(share)));
    };
    fc.assert(fc.property(names, fc.integer({ min: 1, max: 9 }), holds), { seed: 1 });
  });

  it.each([1, 10])('split a series numbered in steps of %i evenly', (step) => {
    const names = Array.from({ length: 1000 }, (_, at) => `well/t${at * step}_gfp.ome.tif`);
    for (const { length } of sharesOf(inputsOf(names), 10)) {
      expect(Math.abs(length - 100)).toBeLessThanOrEqual(5);
    }
  });

  it('deal named files in turn', () => {
    const shares = sharesOf(inputsOf(['q', 'k', 'z', 'e'], true), 3);
    expect(shares.map(relatives)).toEqual([['q', 'e'], ['k'], ['z']]);
  });
});
