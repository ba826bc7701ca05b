// The program that codecs/apart.ts starts. It reads requests from its input until that is closed.
import { type Message, receive, type Reply, type Request, send } from './codecs/messages.ts';
import { plainBytes } from './io/memory.ts';
import { FileProblem, isLackOfMemory } from './io/problems.ts';
import * as sharpTasks from './codecs/sharp-tasks.ts';
import * as heicTasks from './heic/tasks.ts';
import * as photoTasks from './photos/tasks.ts';
import * as rawTasks from './raw/tasks.ts';
import * as tiffTasks from './tiff/tasks.ts';
import * as zarrTasks from './zarr/tasks.ts';

const TASKS = {
  ...sharpTasks,
  ...heicTasks,
  ...photoTasks,
  ...rawTasks,
  ...tiffTasks,
  ...zarrTasks,
};

function fail(error: unknown): void {
  const failure = isLackOfMemory(error)
    ? 'memory'
    : error instanceof FileProblem
      ? 'file'
      : 'fault';
  send(process.stdout, {
    failure,
    message: error instanceof Error ? error.message : String(error),
  } satisfies Reply);
}

async function serve({ value, bytes }: Message): Promise<void> {
  const { name, input } = value as Request;
  const result = await TASKS[name as keyof typeof TASKS](input as never, bytes);
  const output = 'output' in result ? result.output : undefined;
  send(process.stdout, { output } satisfies Reply, 'bytes' in result ? result.bytes : undefined);
}

// The output carries the replies, so whatever a library prints must go elsewhere.
console.log = console.error;
// Ctrl-C, or a cluster's signal, reaches us too. Our parent decides what it means.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
// An ordinary exit would wait for a codec to finish.
process.stdin.on('end', () => process.kill(process.pid, 'SIGKILL'));
process.stdin.on('error', fail);
receive(process.stdin, {
  allocate: plainBytes,
  onMessage: (message) => void serve(message).catch(fail),
});
