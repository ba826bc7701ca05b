import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Linter } from 'eslint';
import { expect, it } from 'vitest';
import { noImportCircles } from '../scripts/import-circles.js';
import { put, scratch } from './engine/support.ts';

function complaintsOf(files) {
  const root = scratch();
  const [first] = Object.entries(files).map(([name, imported]) =>
    put(join(root, name), `import '${imported}';`),
  );
  const plugins = { our: { rules: { circles: noImportCircles(root) } } };
  const config = { files: ['**/*.ts'], plugins, rules: { 'our/circles': 'error' } };
  const complaints = new Linter({ cwd: root }).verify(readFileSync(first, 'utf8'), config, first);
  return complaints.map(({ message }) => message);
}

it('finds a circle among files, and among folders whose files have none', () => {
  expect(complaintsOf({ 'a.ts': './b.ts', 'b.ts': './c.ts', 'c.ts': './a.ts' })).toEqual([
    expect.stringContaining('a.ts → b.ts → c.ts → a.ts'),
  ]);
  expect(complaintsOf({ 'x/a.ts': '../y/a.ts', 'y/b.ts': '../x/b.ts' })).toEqual([
    expect.stringContaining('x → y → x'),
  ]);
  expect(complaintsOf({ 'x/a.ts': '../y/a.ts', 'y/a.ts': './b.ts' })).toEqual([]);
});
