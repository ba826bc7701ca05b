import type { Advice, Remark } from './advice.ts';

/** A failure that the user can act on. Its message says what happened, why, and what to do. */
export class KindredError extends Error {
  override name = 'KindredError';
  /** It passes from a cause to the error that wraps it. */
  readonly advice?: Advice;

  constructor(remark?: Remark, options?: ErrorOptions) {
    super(typeof remark === 'object' ? remark.text : remark, options);
    const inherited = options?.cause instanceof KindredError ? options.cause.advice : undefined;
    this.advice = typeof remark === 'object' ? remark.advice : inherited;
  }

  get remark(): Remark {
    return this.advice ? { text: this.message, advice: this.advice } : this.message;
  }
}
