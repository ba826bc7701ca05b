// `node training/train.js <method> <folder of pictures> [file]` runs training/<method>.ts.
import { mkdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { prepare, root } from '../scripts/prepare.js';

/** What each one rewrites, unless it is given another file. */
const OUTPUTS = {
  epll: 'assets/models/epll.safetensors',
  pgpd: 'assets/models/pgpd.safetensors',
  'multiscale-ksvd': 'src/core/methods/multiscale-ksvd/trained.ts',
  wesnr: 'src/core/methods/wesnr/trained.ts',
};
const [method, folder, file] = process.argv.slice(2);
if (!Object.hasOwn(OUTPUTS, method) || !folder) {
  const methods = Object.keys(OUTPUTS).join('|');
  console.error(`Usage: node training/train.js ${methods} <folder of pictures> [file]`);
  process.exit(2);
}

const pictures = resolve(folder);
const output = file ? resolve(file) : join(root, OUTPUTS[method]);
mkdirSync(dirname(output), { recursive: true });
prepare();
const { build } = await import('esbuild');
const outfile = join(root, 'dist', `train-${method}.js`);
await build({
  entryPoints: [join(root, 'training', `${method}.ts`)],
  outfile,
  bundle: true,
  platform: 'node',
  format: 'esm',
  packages: 'external',
});
const { train } = await import(pathToFileURL(outfile).href);
await train(pictures, output);
