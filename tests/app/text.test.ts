import { expect, it } from 'vitest';
import { formatAmount, formatElapsed } from '../../src/renderer/text/format.ts';
import { keyOf } from '../../src/renderer/text/key-of.ts';
import { parseNumber } from '../../src/renderer/text/parse-number.ts';
import { placesOf } from '../../src/renderer/text/places.ts';

it('names the folders of namesakes, from where they part', () => {
  const folders = ['/exp', '/exp/day1/raw', '/exp/day2/raw'];
  const files = folders.map((folder) => ({ name: 'a.tif', folder }));
  expect(placesOf([...files.slice(1), { name: 'b.tif', folder: '/exp' }])).toEqual([
    'day1/raw',
    'day2/raw',
    undefined,
  ]);
  expect(placesOf(files)).toEqual(['exp', 'exp/day1/raw', 'exp/day2/raw']);
});

it('gives every frame a time of its own', () => {
  expect([0, 0.0335, 1.25, 90, 120, 150, 3725].map(formatElapsed)).toEqual([
    '0 s',
    '33.5 ms',
    '1.25 s',
    '1 min 30 s',
    '2 min',
    '2 min 30 s',
    '1 h 2 min 5 s',
  ]);
  for (const interval of [0.001, 0.033, 0.7, 30, 601]) {
    const times = Array.from({ length: 5000 }, (_, frame) => formatElapsed(frame * interval));
    expect(new Set(times).size).toBe(times.length);
  }
});

it('shows an amount as it is', () => {
  expect([0.83, 0.835, 0.07, 1].map(formatAmount)).toEqual(['83%', '83.5%', '7%', '100%']);
});

it.each([
  ['2,5', 2.5],
  [' 2.5 ', 2.5],
  [',5', 0.5],
  ['0,125', 0.125],
  ['1e-3', 0.001],
  ['1,5E2', 150],
  ['−4', -4],
  ['65 535', 65535],
  ['1,250.5', 1250.5],
  ['1.250,5', 1250.5],
  ['1,250,000', 1250000],
  ['２５', 25],
  ['', NaN],
  ['2 5', NaN],
  ['1.2.3', NaN],
  ['0x10', NaN],
  ['1e999', NaN],
  ['12px', NaN],
])('reads %j as %d in any locale', (typed, value) => {
  for (const locale of ['en', 'de']) expect(parseNumber(typed, locale)).toBe(value);
});

it('leaves to the locale what could be read in two ways', () => {
  expect(['en', 'de'].map((locale) => parseNumber('1,250', locale))).toEqual([1250, 1.25]);
});

it.each([
  ['ы', 'KeyS', 's'],
  ['Я', 'KeyZ', 'z'],
  ['ъ', 'BracketRight', ']'],
  ['σ', 'KeyS', 's'],
  ['z', 'KeyY', 'z'],
  ['ü', 'BracketLeft', 'ü'],
  ['=', 'Equal', '+'],
])('takes %s on %s for %s', (key, code, shortcut) => {
  expect(keyOf({ key, code })).toBe(shortcut);
});
