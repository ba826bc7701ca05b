export const MICROMETRE = 'µm';

const METRES: Record<string, number> = {
  pm: 1e-12,
  Å: 1e-10,
  nm: 1e-9,
  µm: 1e-6,
  mm: 1e-3,
  cm: 1e-2,
  in: 0.0254,
  m: 1,
};

const SECONDS: Record<string, number> = { ns: 1e-9, µs: 1e-6, ms: 1e-3, s: 1, min: 60, h: 3600 };

const SPELLINGS: readonly (readonly [string, RegExp])[] = [
  ['µm', /^([uμ]m|microns?|microm[et]+re?s?)$/i],
  ['in', /^inch(es)?$/i],
  ['µs', /^[uµμ]s(ec)?$/i],
  ['ms', /^msec$/i],
  ['s', /^sec(onds?|s)?$/i],
  ['min', /^min(utes?|s)$/i],
  ['h', /^(hrs?|hours?)$/i],
];

/** ImageJ lets users type any unit; OME has one spelling for each, which we take as ours. */
export function standardUnit(unit: string): string {
  return SPELLINGS.find(([, spelling]) => spelling.test(unit))?.[0] ?? unit;
}

export function isKnownLength(unit: string): boolean {
  return Object.hasOwn(METRES, unit);
}

export function convertLength(
  value: number | undefined,
  from: string,
  to: string,
): number | undefined {
  return from === to ? value : (value && (value * METRES[from]) / METRES[to]) || undefined;
}

/** Without the stray last digits that the product would have. */
export function metresToMicrometres(value: number | undefined): number | undefined {
  return value && Number((value * 1e6).toPrecision(14));
}

export function toSeconds(value: number | undefined, unit = 's'): number | undefined {
  return (value && value * SECONDS[standardUnit(unit)]) || undefined;
}

/** A measure, or undefined for the zeros and blanks that stand for "unknown". */
export function positive(value: string | number | undefined): number | undefined {
  const number = Number(value);
  return number > 0 && number < Infinity ? number : undefined;
}
