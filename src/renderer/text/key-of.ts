const BRACKETS: Partial<Record<string, string>> = { BracketLeft: '[', BracketRight: ']' };

/**
 * The key as shortcuts name it. In a Latin layout that is what it types, wherever it lies. In
 * another script, such as Russian or Greek, it is what a US keyboard has in its place.
 */
export function keyOf({ key, code }: Pick<KeyboardEvent, 'key' | 'code'>): string {
  // On most keyboards + is the shifted half of =.
  if (key === '=') return '+';
  const isOtherScript = /^(?!\p{Script=Latin})[\p{L}\p{M}]/u.test(key);
  if (!isOtherScript) return key.toLowerCase();
  return BRACKETS[code] ?? code.replace(/^(Key|Digit)/, '').toLowerCase();
}
