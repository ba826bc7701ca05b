import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseWeights } from '../../src/core/methods/learned/weights-file.ts';

const parsed = new Map();

export function shippedPath(kind) {
  return fileURLToPath(new URL(`../../assets/models/${kind}.safetensors`, import.meta.url));
}

export function shippedWeights(kind) {
  const name = shippedPath(kind);
  if (!parsed.has(kind)) parsed.set(kind, parseWeights(readFileSync(name), { name, kind }));
  return parsed.get(kind);
}
