const SIGN = 0x8000;
const INFINITY = 0x7c00;
const NAN = 0x7e00;
const SMALLEST = 2 ** -24;

export function fromHalf(half: number): number {
  const exponent = (half & INFINITY) >> 10;
  const fraction = half & 0x3ff;
  const sign = half & SIGN ? -1 : 1;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * SMALLEST * (exponent ? (0x400 + fraction) * (1 << (exponent - 1)) : fraction);
}

/** The nearest 16-bit float. A finite value stays finite. */
export function toHalf(value: number): number {
  if (Number.isNaN(value)) return NAN;
  const sign = value < 0 || Object.is(value, -0) ? SIGN : 0;
  if (!Number.isFinite(value)) return sign | INFINITY;
  const steps = Math.min(Math.abs(value), 65504) / SMALLEST;
  const shift = 32 - Math.clz32(steps / 0x800);
  // The leading bit of a normal number's fraction adds the last 1 to its exponent.
  return sign | ((shift << 10) + Math.round(steps / (1 << shift)));
}
