import { copyFile, mkdir, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { bundledNotices, NOTICES } from './notices.js';
import { root } from './prepare.js';

const common = { absWorkingDir: root, bundle: true, logLevel: 'warning' };
const forNode = { ...common, platform: 'node', target: 'node20', packages: 'external' };

const COPIED = {
  'src/renderer/index.html': 'dist/renderer/index.html',
  'assets/sample.jpg': 'dist/sample.jpg',
  'assets/icon.png': 'dist/icon.png',
};

/** Builds the page, Electron's main process and preload script, and the viewer's thread. */
export async function buildApp() {
  await mkdir(`${root}dist/renderer`, { recursive: true });
  const [page] = await Promise.all([
    build({
      ...common,
      entryPoints: { app: 'src/renderer/main.tsx' },
      outdir: 'dist/renderer',
      target: 'es2023',
      minify: true,
      metafile: true,
      define: { 'process.env.NODE_ENV': '"production"' },
      loader: { '.woff2': 'dataurl', '.svg': 'dataurl', '.jpg': 'dataurl' },
    }),
    build({
      ...forNode,
      entryPoints: { main: 'src/main/main.ts', painter: 'src/workbench/painter/worker.ts' },
      outdir: 'dist',
      format: 'esm',
    }),
    // A sandboxed preload script cannot be a module.
    build({
      ...forNode,
      entryPoints: ['src/main/preload.ts'],
      outfile: 'dist/preload.cjs',
      format: 'cjs',
    }),
    ...Object.entries(COPIED).map(([from, to]) => copyFile(root + from, root + to)),
  ]);
  await writeFile(`${root}dist/${NOTICES}`, bundledNotices(Object.keys(page.metafile.inputs)));
}
