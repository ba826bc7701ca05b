export type JsonObject = Partial<Record<string, unknown>>;

export function asObject(value: unknown): JsonObject {
  return typeof value === 'object' && value !== null ? value : {};
}

/** Empty, if the text is no JSON object. */
export function readJsonObject(text: string): JsonObject {
  try {
    return asObject(JSON.parse(text));
  } catch {
    return {};
  }
}
