import { expect, it } from 'vitest';
import { KindredError } from '../../src/core/errors.ts';
import { parseModel } from '../../src/core/methods/learned/weights.ts';
import { formatModel } from '../../training/model-file.ts';

const VALUES = Float32Array.of(1, -2, 0.5, 1e-3, 5, 6);

function modelBytes({ kind = 'toy', values = VALUES, ...settings } = {}) {
  return formatModel(kind, {
    settings: { width: 3, ...settings },
    tensors: {
      half: { shape: [3], values: values.slice(0, 3), isHalf: true },
      full: { shape: [2, 3], values },
    },
  });
}

const parse = (bytes) => parseModel(bytes, { name: 'm.safetensors', kind: 'toy' });
const edited = (from, to) =>
  Buffer.from(modelBytes().toString('latin1').replace(from, to), 'latin1');

it('gives back tensors of both types, and settings', () => {
  const model = parse(modelBytes());
  expect(model.tensor('full', [2, 3])).toEqual(VALUES);
  expect(model.tensor('half', [3])).toEqual(VALUES.slice(0, 3));
  expect(model.setting('width')).toBe(3);
});

it('names what a method asks for in vain', () => {
  const model = parse(modelBytes());
  expect(() => model.tensor('other', [1])).toThrow(/^m\.safetensors: .*no tensor "other"/);
  expect(() => model.tensor('full', [3, 2])).toThrow('"full" is [2, 3], and not [3, 2]');
  expect(() => model.setting('depth')).toThrow('no setting "depth"');
  for (const width of [0, -1, 2.5, 1e6, '', 'wide']) {
    expect(() => parse(modelBytes({ width })).setting('width')).toThrow('must be a whole number');
  }
});

it.each([
  ['nothing', Buffer.alloc(0), 'not a model'],
  ['text', Buffer.from('weights {are} here'), 'not a model'],
  ["another program's weights", modelBytes({ format: 'pt' }), 'not a Kindred model'],
  ['half a header', modelBytes().subarray(0, 40), 'ends too soon'],
  ['missing data', modelBytes().subarray(0, -1), 'ends too soon'],
  ['changed data', modelBytes({ crc32: 1 }), 'checksum is wrong'],
  ['a later version', modelBytes({ version: 2 }), 'version 2, which needs a newer Kindred'],
  ["another method's", modelBytes({ kind: 'nsr' }), 'for "nsr". Choose one for "toy"'],
  ['NaN', modelBytes({ values: VALUES.with(5, NaN) }), '"full" holds NaN'],
  ['infinity', modelBytes({ values: VALUES.with(0, Infinity) }), '"half" holds Infinity'],
  ['another type', edited('F32', 'I32'), 'is I32. Save it as F32 or F16'],
  ['a wrong shape', edited('[2,3]', '[2,4]'), 'damaged at "full"'],
])('refuses %s', (_, bytes, message) => {
  expect(() => parse(bytes)).toThrow(message);
});

it('reads the same numbers or explains itself, whichever byte is changed', () => {
  const whole = modelBytes();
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
