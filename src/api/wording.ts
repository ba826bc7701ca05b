import { type Advice, type Remark, worded } from '../core/advice.ts';
import { KindredError } from '../core/errors.ts';

function instruction({ setting, value }: Advice): string {
  return `set options.${setting}${value === undefined ? '' : ` to ${JSON.stringify(value)}`}`;
}

/** With its advice as an option of the call. */
export function forScript(remark: Remark): string {
  return worded(remark, instruction);
}

/** Runs a call, and puts the advice of its failure into the message. */
export async function advising<Result>(call: () => Promise<Result>): Promise<Result> {
  try {
    return await call();
  } catch (error) {
    if (error instanceof KindredError) error.message = forScript(error.remark);
    throw error;
  }
}
