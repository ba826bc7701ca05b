// `npm run bench -- <name> [options]` runs bench/<name>.ts. See docs/benchmarks.md.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { prepare, root } from './prepare.js';

const names = readdirSync(join(root, 'bench'))
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.slice(0, -3));
const args = process.argv.slice(2);
const name = args.length === 0 || args[0].startsWith('-') ? 'quality' : args.shift();
if (!names.includes(name)) {
  console.error(`There is no benchmark "${name}". Choose from: ${names.join(', ')}.`);
  process.exit(2);
}

prepare();
const { build } = await import('esbuild');
// Beside the worker, where the engine looks for it.
const outfile = join(root, 'dist', `bench-${name}.js`);
await build({
  entryPoints: [join(root, 'bench', `${name}.ts`)],
  outfile,
  bundle: true,
  platform: 'node',
  format: 'esm',
  packages: 'external',
});
const { run } = await import(pathToFileURL(outfile).href);
await run(args);
