/** The parts of a benchmark that are named, or else all of them. */
export function chooseParts<Part>(
  parts: Readonly<Record<string, Part>>,
  names: readonly string[],
): Part[] {
  const unknown = names.find((name) => !Object.hasOwn(parts, name));
  if (unknown)
    throw new Error(
      `There is no part "${unknown}". Choose from: ${Object.keys(parts).join(', ')}.`,
    );
  return names.length > 0 ? names.map((name) => parts[name]) : Object.values(parts);
}
