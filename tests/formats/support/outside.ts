import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const PYTHON = process.env.KINDRED_PYTHON ?? 'python3';
const here = (name: string) => fileURLToPath(new URL(name, import.meta.url));

/** For `it.skipIf`. In CI nothing is skipped, so a missing tool fails there. */
function lacks(advice: string, command: string, ...args: string[]) {
  if (process.env.CI || spawnSync(command, args).status === 0) return false;
  process.stderr.write(`Some format tests are skipped. To run them, ${advice}.\n`);
  return true;
}

export const lacksPython = lacks(
  'pip install tifffile imagecodecs pillow, for python3 or the Python in KINDRED_PYTHON',
  PYTHON,
  '-c',
  "import importlib.util as util; assert all(map(util.find_spec, ['tifffile', 'imagecodecs', 'PIL']))",
);
export function lacksModules(...modules: string[]) {
  return lacks(
    'pip install -r .ci/requirements.txt, for python3 or the Python in KINDRED_PYTHON',
    PYTHON,
    '-c',
    `import importlib.util as util; assert all(map(util.find_spec, ${JSON.stringify(modules)}))`,
  );
}
export const lacksExiftool = lacks('install exiftool', 'exiftool', '-ver');

/** Runs a script of this folder, and returns the JSON that it prints. */
export function python(script: string, ...args: string[]) {
  const options = { encoding: 'utf8', maxBuffer: 2 ** 28, stdio: 'pipe' } as const;
  return JSON.parse(execFileSync(PYTHON, ['-B', here(script), ...args], options));
}

/** What tifffile, or for other formats imagecodecs, makes of each file. */
export function judge(...paths: string[]): ReturnType<typeof python>[] {
  return python('judge.py', ...paths);
}

export function exiftool(...args: string[]) {
  return execFileSync('exiftool', ['-q', ...args], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    stdio: 'pipe',
  });
}

/** Every tag of each file, by group and name, but for those on where and how samples are stored. */
export function tagsOf(...paths: string[]): Record<string, unknown>[] {
  const storage =
    /^(SourceFile|System:|Composite:|ExifTool:)|:(Strip|Tile)(Offsets|ByteCounts)$|:RowsPerStrip$/;
  const files = JSON.parse(exiftool('-json', '-a', '-u', '-b', '-n', '-G1', ...paths));
  return files.map((tags: object) =>
    Object.fromEntries(Object.entries(tags).filter(([name]) => !storage.test(name))),
  );
}

const CLI = here('../../../dist/cli.js');

/** Runs the built command line, which must succeed, and returns its messages. */
export function kindred(...args: string[]) {
  const { status, stderr } = spawnSync(process.execPath, [CLI, ...args], { encoding: 'utf8' });
  if (status !== 0) throw new Error(`kindred ${args.join(' ')} gave ${status}: ${stderr}`);
  return stderr;
}
