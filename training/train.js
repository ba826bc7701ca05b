// `node training/train.js <method> <folder of pictures>` runs training/<method>.ts.
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { prepare, root } from '../scripts/prepare.js';

const METHODS = ['multiscale-ksvd', 'wesnr'];
const [method, folder] = process.argv.slice(2);
if (!METHODS.includes(method) || !folder) {
  console.error(`Usage: node training/train.js ${METHODS.join('|')} <folder of pictures>`);
  process.exit(2);
}

const pictures = resolve(folder);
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
await train(pictures, join(root, 'src/core/methods', method, 'trained.ts'));
