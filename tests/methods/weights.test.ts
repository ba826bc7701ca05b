import { expect, it } from 'vitest';
import { KindredError } from '../../src/core/errors.ts';
import { parseWeights } from '../../src/core/methods/learned/weights-file.ts';
import { formatWeights } from '../../training/weights-file.ts';

const VALUES = Float32Array.of(1, -2, 0.5, 1e-3, 5, 6);

function weightsBytes({ kind = 'toy', values = VALUES, ...settings } = {}) {
  return formatWeights(kind, {
    settings: { width: 3, ...settings },
    tensors: {
      half: { shape: [3], values: values.slice(0, 3), isHalf: true },
      full: { shape: [2, 3], values },
    },
  });
}

const parse = (bytes) => parseWeights(bytes, { name: 'm.safetensors', kind: 'toy' });
const edited = (from, to) =>
  Buffer.from(weightsBytes().toString('latin1').replace(from, to), 'latin1');

it('gives back tensors of both types, and settings', () => {
  const weights = parse(weightsBytes());
  expect(weights.tensor('full', [2, 3])).toEqual(VALUES);
  expect(weights.tensor('half', [3])).toEqual(VALUES.slice(0, 3));
  expect(weights.setting('width')).toBe(3);
});

it('names what a method asks for in vain', () => {
  const weights = parse(weightsBytes());
  expect(() => weights.tensor('other', [1])).toThrow(/^m\.safetensors: .*no tensor "other"/);
  expect(() => weights.tensor('full', [3, 2])).toThrow('"full" is [2, 3], and not [3, 2]');
  expect(() => weights.setting('depth')).toThrow('no setting "depth"');
  for (const width of [0, -1, 2.5, 1e6, '', 'wide']) {
    expect(() => parse(weightsBytes({ width })).setting('width')).toThrow('must be a whole number');
  }
});

it.each([
  ['nothing', Buffer.alloc(0), 'not a model'],
  ['text', Buffer.from('weights {are} here'), 'not a model'],
  ["another program's weights", weightsBytes({ format: 'pt' }), 'not a Kindred model'],
  ['half a header', weightsBytes().subarray(0, 40), 'ends too soon'],
  ['missing data', weightsBytes().subarray(0, -1), 'ends too soon'],
  ['changed data', weightsBytes({ crc32: 1 }), 'checksum is wrong'],
  ['a later version', weightsBytes({ version: 2 }), 'version 2, which needs a newer Kindred'],
  ["another method's", weightsBytes({ kind: 'nsr' }), 'for "nsr". Choose one for "toy"'],
  ['NaN', weightsBytes({ values: VALUES.with(5, NaN) }), '"full" holds NaN'],
  ['infinity', weightsBytes({ values: VALUES.with(0, Infinity) }), '"half" holds Infinity'],
  ['another type', edited('F32', 'I32'), 'is I32. Save it as F32 or F16'],
  ['a wrong shape', edited('[2,3]', '[2,4]'), 'damaged at "full"'],
])('refuses %s', (_, bytes, message) => {
  expect(() => parse(bytes)).toThrow(message);
});

it('reads the same numbers or explains itself, whichever byte is changed', () => {
  const whole = weightsBytes();
  for (let at = 0; at < whole.length; at++) {
    const bytes = Buffer.from(whole);
    bytes[at] ^= 1;
    let values;
    try {
      values = parse(bytes).tensor('full', [2, 3]);
    } catch (error) {
      expect(error).toBeInstanceOf(KindredError);
      continue;
    }
    expect(values).toEqual(VALUES);
  }
});
