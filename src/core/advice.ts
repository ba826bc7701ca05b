/** A setting that would help. The command line, the API and the window each word it their way. */
export interface Advice {
  /** How the sentence begins, such as "To remove them". */
  readonly purpose: string;
  /** As a recipe names it. */
  readonly setting: string;
  /** Left out if it is for the user to choose, like a folder. */
  readonly value?: string | number | boolean;
}

/** What the user is told: whole sentences, and perhaps what to do. Plain data. */
export type Remark = string | { readonly text: string; readonly advice: Advice };

export function textOf(remark: Remark): string {
  return typeof remark === 'string' ? remark : remark.text;
}

export function adviceIn(remarks: readonly Remark[]): Advice[] {
  return remarks.flatMap((remark) => (typeof remark === 'string' ? [] : [remark.advice]));
}

export function prefixed(prefix: string, remark: Remark): Remark {
  return typeof remark === 'string' ? prefix + remark : { ...remark, text: prefix + remark.text };
}

/** `instruct` says how the reader changes a setting, such as "use --hot-pixels". */
export function worded(remark: Remark, instruct: (advice: Advice) => string): string {
  if (typeof remark === 'string') return remark;
  return `${remark.text} ${remark.advice.purpose}, ${instruct(remark.advice)}.`;
}
