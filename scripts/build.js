// Builds dist/. With the argument `cli`, it leaves out the window.
import { chmodSync, copyFileSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildApp } from './build-app.js';
import { buildKernels } from './build-kernels.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const forNode = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'esm',
  packages: 'external',
  outdir: 'dist',
  logLevel: 'warning',
};

await buildKernels();
for (const name of existsSync('dist') ? readdirSync('dist') : []) {
  if (name.startsWith('chunk-')) rmSync(`dist/${name}`);
}
await Promise.all([
  // Split, so that a command loads only what it uses.
  build({
    ...forNode,
    entryPoints: { cli: 'src/cli/main.ts', api: 'src/api/index.ts' },
    splitting: true,
    chunkNames: 'chunk-[name]-[hash]',
  }),
  // One file each, so that a packaged app can unpack it alone.
  build({
    ...forNode,
    entryPoints: { worker: 'src/engine/worker.ts', codecs: 'src/formats/codec-process.ts' },
    // Node 20 gives each spread object a new shape, which throws away optimised code at every tile.
    supported: { 'object-rest-spread': false },
  }),
]);
chmodSync('dist/cli.js', 0o755);
copyFileSync('src/api/kindred.d.ts', 'dist/api.d.ts');
if (process.argv[2] !== 'cli') await buildApp();
