import { KindredError } from '../core/errors.ts';

export const EXIT = { done: 0, failed: 1, usage: 2, interrupted: 130 } as const;

/** The command itself is wrong, so nothing was attempted. */
export class UsageError extends KindredError {}

/** Runs a step whose failures are faults of the command, not of an input. */
export async function asUsage<T>(step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (cause) {
    throw cause instanceof KindredError ? new UsageError(cause.message, { cause }) : cause;
  }
}

/** One Ctrl-C reaches us twice if npm, or another Kindred, passes it on. */
const ECHO_MILLISECONDS = 300;

/** Calls `stop` at Ctrl-C, or when a scheduler ends the job. A second signal exits at once. */
export function onInterrupt(stop: () => void): void {
  let stoppedAt: number | undefined;
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.on(signal, () => {
      if (stoppedAt === undefined) {
        stop();
        stoppedAt = performance.now();
      } else if (performance.now() - stoppedAt > ECHO_MILLISECONDS) process.exit(EXIT.interrupted);
    });
  }
}

/** Without waiting for work that could not be stopped, and whose outcome nobody wants. */
export function exitWhenPrinted(): void {
  process.stderr.write('', () => process.stdout.write('', () => process.exit()));
}
