import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { debuglog } from 'node:util';
import { FileProblem, isLackOfMemory, LackOfMemory } from '../io/problems.ts';
import { type Message, receive, type Reply, type Request, send } from './messages.ts';

/** Which build of sharp a process loads. */
export type Build = 'native' | 'wasm';

const SCRIPT = 'codecs.js';
const LAST_WORDS_LENGTH = 4000;

const debug = debuglog('kindred');

/** Beside the running bundle, outside the app's archive. Source that is run unbundled uses dist/. */
function scriptPath(): string {
  const url = new URL(SCRIPT, import.meta.url).href.replace(
    '/app.asar/dist/',
    '/app.asar.unpacked/dist/',
  );
  if (existsSync(new URL(url))) return fileURLToPath(url);
  return join(
    dirname(createRequire(import.meta.url).resolve('kindred/package.json')),
    'dist',
    SCRIPT,
  );
}

interface Work {
  readonly allocate: (length: number) => Buffer;
  readonly resolve: (reply: Message<Reply>) => void;
  readonly reject: (error: unknown) => void;
}

/** One process, which does one task at a time. While it is idle, it does not keep ours alive. */
export class Child {
  isAlive = true;
  private readonly process: ChildProcessWithoutNullStreams;
  private work?: Work;
  private lastWords = '';

  constructor(readonly build: Build) {
    const flags = process.execArgv.filter((flag) => flag === '--disable-wasm-trap-handler');
    this.process = spawn(process.execPath, [...flags, scriptPath(), build], {
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
      windowsHide: true,
    });
    const { stdin, stdout, stderr } = this.process;
    this.process.on('error', (error) => this.stop(error));
    this.process.on('close', (code, signal) =>
      this.stop(this.causeOfDeath(signal ?? `exit code ${code}`)),
    );
    // A broken pipe is explained by the death that follows.
    stdin.on('error', () => {});
    stdout.on('error', (error) => this.stop(error));
    stderr.on('data', (text: Buffer) => {
      debug('%s', text);
      this.lastWords = (this.lastWords + text.toString()).slice(-LAST_WORDS_LENGTH);
    });
    receive(stdout, {
      allocate: (length) => this.work?.allocate(length) ?? Buffer.alloc(length),
      onMessage: (reply) => this.finish()?.resolve(reply as Message<Reply>),
    });
  }

  run(request: Request, bytes: Uint8Array, allocate: Work['allocate']): Promise<Message<Reply>> {
    return new Promise((resolve, reject) => {
      this.work = { allocate, resolve, reject };
      this.hold('ref');
      send(this.process.stdin, request, bytes);
    });
  }

  /** A task that is under way fails with `reason`. */
  stop(reason?: unknown): void {
    this.isAlive = false;
    this.process.kill('SIGKILL');
    this.finish()?.reject(reason);
  }

  private finish(): Work | undefined {
    const { work } = this;
    this.work = undefined;
    this.hold('unref');
    return work;
  }

  private hold(how: 'ref' | 'unref'): void {
    this.process[how]();
    for (const pipe of this.process.stdio) (pipe as Socket)[how]();
  }

  /** SIGKILL is how a system, or a cluster's limit, takes memory back. */
  private causeOfDeath(ending: string): FileProblem {
    if (ending === 'SIGKILL' || isLackOfMemory(this.lastWords)) return new LackOfMemory();
    return new FileProblem(
      `its codec stopped (${ending}). The image may be damaged, or too large for this format.`,
    );
  }
}
