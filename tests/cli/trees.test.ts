import { existsSync, linkSync, mkdirSync, mkdtempSync, readFileSync, realpathSync } from 'node:fs';
import { statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { UsageError } from '../../src/cli/exit.ts';
import { itemsOf } from '../../src/cli/job.ts';
import { readRequest } from '../../src/cli/request.ts';
import { readPlanes, scratch, startEngine, writePlanes } from '../engine/support.ts';

vi.mock('../../src/cli/terminal.ts');

// Few names, so that they often meet.
const folder = fc.constantFrom('.', 'a', 'a/a', 'b');
const name = fc.constantFrom('x.tif', 'x.tif', 'y.tif', 'x-denoised.tif');
const file = fc.tuple(folder, name).map((parts) => join(...parts));
const link = fc.oneof(
  fc.record({ make: fc.constantFrom(symlinkSync, linkSync), at: file, to: fc.nat() }),
  fc.record({ make: fc.constant(symlinkSync), at: fc.constantFrom('l', 'b/l'), folder }),
);
const command = fc.record({
  inputs: fc.array(fc.oneof(folder, fc.constant('l'), fc.nat(), fc.nat()), {
    minLength: 1,
    maxLength: 3,
  }),
  output: fc.oneof(fc.constant(undefined), folder, folder, fc.constantFrom('l', 'new'), file),
  overwrite: fc.boolean(),
  resume: fc.boolean(),
});
const trials = fc.record({
  files: fc.uniqueArray(file, { minLength: 2, maxLength: 5 }),
  links: fc.array(link, { maxLength: 3 }),
  commands: fc.array(command, { minLength: 1, maxLength: 2 }),
});

/** Too rare to be left to chance: a result's name is a link to another input. */
const THROUGH_LINKS = [symlinkSync, linkSync].map((make) => [
  {
    files: ['x.tif', 'y.tif'],
    links: [{ make, at: 'b/x.tif', to: 1 }],
    commands: [{ inputs: [0, 1], output: 'b', overwrite: true, resume: false }],
  },
]);

const inodeOf = (path) => statSync(path).ino;
const stateOf = (path) => [inodeOf(path), statSync(path).mtimeMs, readFileSync(path)];
/** Each original has a value of its own, which its result keeps. */
const valueOf = async (path) => (await readPlanes(path))[0][0];

function plant(root, { files, links }, images) {
  for (const each of ['a/a', 'b']) mkdirSync(join(root, each), { recursive: true });
  const paths = files.map((path) => join(root, path));
  paths.forEach((path, at) => writeFileSync(path, images[at]));
  for (const { make, at, to, folder } of links) {
    if (existsSync(join(root, at))) continue;
    make(folder ? join(root, folder) : paths[to % paths.length], join(root, at));
    if (!folder) paths.push(join(root, at));
  }
  return paths;
}

it.skipIf(process.platform === 'win32')(
  'in any tree of files and links, changes no input but by its own result, and reports each',
  async () => {
    const [home, engine] = [scratch(), startEngine({ threads: 1 })];
    const images = [];
    for (const value of [1, 2, 3, 4, 5]) {
      const path = join(home, `${value}.tif`);
      images.push(
        readFileSync(await writePlanes(path, { width: 1, height: 1 }, [Uint8Array.of(value)])),
      );
    }
    const seen = { refused: 0, done: 0, inPlace: 0, skipped: 0, failed: 0 };

    async function run(root, paths, untouched, { inputs, output, ...flags }) {
      const given = inputs.map((each) =>
        typeof each === 'number' ? paths[each % paths.length] : join(root, each),
      );
      const outputPath = output && join(root, output);
      const isSearched = (path) =>
        !path.includes('-denoised') &&
        given.some((top) => {
          if (!existsSync(top) || !path.startsWith(realpathSync(top) + sep)) return false;
          const barred = outputPath && existsSync(outputPath) && realpathSync(outputPath);
          return !(
            barred &&
            barred.startsWith(realpathSync(top) + sep) &&
            path.startsWith(barred + sep)
          );
        });
      const owed = paths.filter(
        (path) => untouched.has(path) && (given.includes(path) || isSearched(path)),
      );
      const before = new Map(paths.map((path) => [path, stateOf(path)]));
      const values = new Map();
      for (const path of paths) values.set(inodeOf(path), await valueOf(path));
      const place = (path) => join(realpathSync(dirname(path)), path.split(sep).at(-1));

      const typed = { ...flags, output: outputPath, strength: 0 };
      const request = await readRequest('denoise', given, typed).catch((error) => {
        if (!(error instanceof UsageError) && !/no pictures/.test(error.message)) throw error;
      });
      const items = request ? itemsOf(request, typed) : [];
      const sources = items.map(({ input }) => existsSync(input) && values.get(inodeOf(input)));
      const batch = engine.createBatch();
      const reports = await Promise.all(items.map((item) => batch.add(item)));

      if (!request) seen.refused++;
      else
        expect(
          reports.filter(({ input }) => existsSync(input)).map(({ input }) => place(input)),
        ).toEqual(expect.arrayContaining(owed));
      const replaced = [];
      for (const [at, { input, output, status }] of reports.entries()) {
        seen[status]++;
        if (status !== 'done') continue;
        if (sources[at]) expect(await valueOf(output)).toBe(sources[at]);
        if (
          before.get(place(input))?.[0] === before.get(realpathSync(output))?.[0] &&
          before.has(place(input))
        ) {
          replaced.push(before.get(place(input))[0]);
        }
      }
      seen.inPlace += replaced.length;
      expect(new Set(replaced).size, 'cleaned twice').toBe(replaced.length);
      for (const path of flags.overwrite && request ? owed : untouched) {
        const [inode] = before.get(path);
        if (flags.overwrite && replaced.includes(inode))
          expect(await valueOf(path)).toBe(values.get(inode));
        else expect(stateOf(path)).toEqual(before.get(path));
      }
      for (const path of untouched)
        if (String(stateOf(path)) !== String(before.get(path))) untouched.delete(path);
    }

    const holds = async (trial) => {
      const root = mkdtempSync(join(home, 'tree-'));
      const paths = plant(root, trial, images);
      const untouched = new Set(paths);
      for (const each of trial.commands) await run(root, paths, untouched, each);
    };
    await fc.assert(fc.asyncProperty(trials, holds), {
      seed: 15,
      examples: THROUGH_LINKS,
      numRuns: Number(process.env.TREES ?? 150),
    });
    for (const count of Object.values(seen)) expect(count).toBeGreaterThan(3);
  },
);
