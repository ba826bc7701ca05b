/** Runs tasks in the order given, and passes over those that are aborted while they wait. */
export class OneAtATime {
  private last: Promise<unknown> = Promise.resolve();

  run<Result>(task: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    const result = this.last.then(() => {
      signal?.throwIfAborted();
      return task();
    });
    this.last = result.catch(() => {});
    return result;
  }
}
