import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';

const SOURCES = 'src/core/kernels/assembly';
const GENERATED = 'src/core/kernels/generated';

/** Compiles both SIMD variants into a module of their bytes, so that core needs no files. */
export async function buildKernels() {
  const stamp = `// Generated from ${SOURCES} (${digestOfSources()}).\n`;
  const binaries = join(GENERATED, 'binaries.ts');
  if (existsSync(binaries) && readFileSync(binaries, 'utf8').startsWith(stamp)) return;

  const plain = await compile(['simd']);
  const relaxed = await compile(['simd', 'relaxed-simd']);
  const constant = (name, files) =>
    `export const ${name}: string = '${Buffer.from(files['out.wasm']).toString('base64')}';\n`;
  mkdirSync(GENERATED, { recursive: true });
  writeFileSync(join(GENERATED, 'exports.d.ts'), plain['out.d.ts']);
  writeFileSync(binaries, stamp + constant('PLAIN', plain) + constant('RELAXED', relaxed));
}

function digestOfSources() {
  const hash = createHash('sha256').update(readFileSync(new URL(import.meta.url)));
  for (const name of readdirSync(SOURCES).sort()) hash.update(readFileSync(join(SOURCES, name)));
  return hash.digest('hex').slice(0, 16);
}

async function compile(features) {
  const { default: asc } = await import('assemblyscript/asc');
  const files = {};
  const flags =
    `-O3 --debug --noAssert --runtime stub --use abort= --bindings esm -o out.wasm`.split(' ');
  const { error, stderr } = await asc.main(
    [`${SOURCES}/index.ts`, '--enable', features.join(','), ...flags],
    { readFile: readSource, writeFile: (name, data) => void (files[basename(name)] = data) },
  );
  if (error) throw new Error(`The kernels did not compile.\n${stderr}`);
  return files;
}

/** ESLint and Prettier cannot parse a decorator on a function, so it is written as a comment. */
function readSource(name, folder) {
  const path = join(folder, name);
  return existsSync(path) ? readFileSync(path, 'utf8').replaceAll('// @inline', '@inline') : null;
}
