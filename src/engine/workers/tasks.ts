/** A worker collects its garbage before a task, so this gives it the occasion. */
export function idle(task: object): object {
  return task;
}
