import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const root = fileURLToPath(new URL('../../..', import.meta.url));

interface ChildOptions {
  env?: NodeJS.ProcessEnv;
  /** A command for `sh` to run first, such as `ulimit`. */
  shell?: string;
}

/** Runs `body` in a process of its own, with the exports of src/formats as `formats`. */
export function runChild(body: string, { env, shell }: ChildOptions = {}) {
  const contents = `import * as formats from './src/formats/index.ts';\n${body}`;
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: root },
    bundle: true,
    platform: 'node',
    format: 'esm',
    packages: 'external',
    write: false,
  });
  const node = [process.execPath, '--input-type=module'];
  const [command, ...args] = shell ? ['sh', '-c', `${shell}; exec "$@"`, 'sh', ...node] : node;
  return spawnSync(command, args, {
    cwd: root,
    input: outputFiles[0].text,
    encoding: 'utf8',
    env: { ...process.env, ...env },
  });
}
