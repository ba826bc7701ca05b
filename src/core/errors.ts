/** A failure that the user can act on. Its message says what happened, why, and what to do. */
export class KindredError extends Error {
  override name = 'KindredError';
}
