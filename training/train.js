// `node training/train.js <method> <folder of pictures> [file]` runs training/<method>.ts.
import { mkdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { prepare, root } from '../scripts/prepare.js';

const METHODS = ['epll', 'pgpd', 'multiscale-ksvd', 'wesnr'];
const [method, folder, file] = process.argv.slice(2);
if (!METHODS.includes(method) || !folder) {
  const methods = METHODS.join('|');
  console.error(`Usage: node training/train.js ${methods} <folder of pictures> [file]`);
  process.exit(2);
}

const pictures = resolve(folder);
const output = file ? resolve(file) : join(root, `assets/models/${method}.safetensors`);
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
