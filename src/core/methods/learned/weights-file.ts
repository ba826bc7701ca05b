// Weights are stored as safetensors files: 8 bytes of header length, a JSON header, then the numbers.
import { crc32 } from '../../checksum.ts';
import { KindredError } from '../../errors.ts';
import { fromHalf } from '../../image/half-float.ts';
import type { Weights } from '../contract/learning.ts';

export const WEIGHTS_FORMAT = { format: 'kindred-model', version: '1' } as const;
export const WEIGHTS_EXTENSION = '.safetensors';

const LENGTH_BYTES = 8;
const OPENING_BRACE = 0x7b;
const BYTES_PER_NUMBER = new Map([
  ['F32', 4],
  ['F16', 2],
]);
const LARGEST_SETTING = 4096;
const REPLACE_IT = 'Copy it again, or train it again.';

export interface Tensor {
  readonly shape: readonly number[];
  /** Row-major. */
  readonly values: Float32Array;
}

class ParsedWeights implements Weights {
  /** `name` is for messages. */
  constructor(
    private readonly name: string,
    private readonly settings: Readonly<Record<string, unknown>>,
    private readonly tensors: ReadonlyMap<string, Tensor>,
  ) {}

  tensor(name: string, shape: readonly number[]): Float32Array {
    const found = this.tensors.get(name);
    if (!found) throw this.misfit(`it has no tensor "${name}"`);
    const [has, needs] = [found.shape, shape].map((sides) => `[${sides.join(', ')}]`);
    if (has !== needs) throw this.misfit(`its tensor "${name}" is ${has}, and not ${needs}`);
    return found.values;
  }

  setting(name: string): number {
    const text = this.settings[name];
    if (text === undefined) throw this.misfit(`it has no setting "${name}"`);
    const value = typeof text === 'string' && /^\d+$/.test(text) ? Number(text) : 0;
    if (value >= 1 && value <= LARGEST_SETTING) return value;
    const rule = `a whole number from 1 to ${LARGEST_SETTING}`;
    throw this.misfit(`its ${name} must be ${rule}, not ${JSON.stringify(text)}`);
  }

  misfit(reason: string): KindredError {
    return new KindredError(
      `${this.name}: the model does not suit the method, because ${reason}. ` +
        'Use one made by the training scripts of this version of Kindred.',
    );
  }
}

type Refuse = (problem: string) => never;

/** Checks all of a file that should hold weights of this `kind`. `name` is for messages. */
export function parseWeights(
  bytes: Uint8Array,
  { name, kind }: { readonly name: string; readonly kind: string },
): Weights {
  const refuse: Refuse = (problem) => {
    throw new KindredError(`${name}: ${problem}`);
  };
  const { header, data } = split(bytes, refuse);
  const { __metadata__: metadata, ...entries } = header;
  if (!isRecord(metadata) || metadata.format !== WEIGHTS_FORMAT.format) {
    refuse("these weights are not a Kindred model. Make one with Kindred's training scripts.");
  }
  if (Number(metadata.version) > Number(WEIGHTS_FORMAT.version)) {
    refuse(`this model has version ${Number(metadata.version)}, which needs a newer Kindred.`);
  }
  if (metadata.version !== WEIGHTS_FORMAT.version || typeof metadata.method !== 'string') {
    refuse(`the model's header is damaged. ${REPLACE_IT}`);
  }
  if (metadata.method !== kind) {
    refuse(`this is a model for ${JSON.stringify(metadata.method)}. Choose one for "${kind}".`);
  }
  const places = Object.entries(entries).map(([key, entry]) => placeOf(key, entry, refuse));
  if (places.some(({ end }) => end > data.length)) refuseTruncated(refuse);
  if (String(crc32(data)) !== metadata.crc32) {
    refuse(`the model is damaged: its checksum is wrong. ${REPLACE_IT}`);
  }
  const tensors = places.map((place) => [place.name, decode(data, place, refuse)] as const);
  return new ParsedWeights(name, metadata, new Map(tensors));
}

function split(
  bytes: Uint8Array,
  refuse: Refuse,
): { header: Record<string, unknown>; data: Uint8Array } {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes[LENGTH_BYTES] !== OPENING_BRACE || view.getUint32(4, true) !== 0) {
    refuse(
      `this is not a model. Choose a ${WEIGHTS_EXTENSION} file from Kindred's training scripts.`,
    );
  }
  const end = LENGTH_BYTES + view.getUint32(0, true);
  if (end > bytes.length) refuseTruncated(refuse);
  try {
    const text = new TextDecoder().decode(bytes.subarray(LENGTH_BYTES, end));
    return { header: JSON.parse(text) as Record<string, unknown>, data: bytes.subarray(end) };
  } catch {
    return refuse(`the model's header is damaged. ${REPLACE_IT}`);
  }
}

function refuseTruncated(refuse: Refuse): never {
  return refuse(`the model ends too soon. It may still be copying. ${REPLACE_IT}`);
}

/** Where a tensor lies in the data. */
interface Place {
  readonly name: string;
  readonly shape: readonly number[];
  readonly numberBytes: number;
  readonly start: number;
  readonly end: number;
}

function placeOf(name: string, entry: unknown, refuse: Refuse): Place {
  const { dtype, shape, data_offsets: offsets } = isRecord(entry) ? entry : ({} as never);
  const damaged = `the model's header is damaged at "${name}". ${REPLACE_IT}`;
  if (typeof dtype !== 'string' || !areCounts(shape) || !areCounts(offsets)) refuse(damaged);
  const numberBytes = BYTES_PER_NUMBER.get(dtype);
  if (!numberBytes) refuse(`its tensor "${name}" is ${dtype}. Save it as F32 or F16.`);
  const [start, end] = offsets;
  if (end - start !== shape.reduce((bytes, side) => bytes * side, numberBytes)) refuse(damaged);
  return { name, shape, numberBytes, start, end };
}

function decode(data: Uint8Array, place: Place, refuse: Refuse): Tensor {
  const { name, shape, numberBytes, start, end } = place;
  const view = new DataView(data.buffer, data.byteOffset + start, end - start);
  const values = new Float32Array((end - start) / numberBytes);
  for (let at = 0; at < values.length; at++) {
    values[at] =
      numberBytes === 4 ? view.getFloat32(4 * at, true) : fromHalf(view.getUint16(2 * at, true));
    if (Number.isFinite(values[at])) continue;
    refuse(`its tensor "${name}" holds ${values[at]}, so its training diverged. Train it again.`);
  }
  return { shape, values };
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function areCounts(value: unknown): value is number[] {
  return Array.isArray(value) && value.every((count) => Number.isSafeInteger(count) && count >= 0);
}
