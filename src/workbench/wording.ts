/** The engine's advice names the command line's options in brackets. A window has none. */
export function withoutFlags(advice: string): string {
  return advice.replace(/ \(--[a-z -]+\)(?=\.)/g, '');
}
