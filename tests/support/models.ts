import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseModel } from '../../src/core/methods/learned/weights.ts';

const parsed = new Map();

export function shippedPath(kind) {
  return fileURLToPath(new URL(`../../assets/models/${kind}.safetensors`, import.meta.url));
}

export function shippedModel(kind) {
  const name = shippedPath(kind);
  if (!parsed.has(kind)) parsed.set(kind, parseModel(readFileSync(name), { name, kind }));
  return parsed.get(kind);
}
