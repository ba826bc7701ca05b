/** The value below which the given share of the values lies. NaN if there are none. */
export function quantile(values: ArrayLike<number>, share: number): number {
  if (values.length === 0) return NaN;
  const pool = new Float64Array(values);
  const place = share * (pool.length - 1);
  const rank = Math.floor(place);
  select(pool, rank);
  let next = Infinity;
  for (let at = rank + 1; at < pool.length; at++) if (pool[at] < next) next = pool[at];
  return place === rank ? pool[rank] : pool[rank] + (place - rank) * (next - pool[rank]);
}

/** Moves the value of the given rank to its place, with none larger before it (Hoare's method). */
function select(pool: Float64Array, rank: number): void {
  for (let low = 0, high = pool.length - 1; low < high;) {
    const pivot = pool[rank];
    let up = low;
    let down = high;
    while (up <= down) {
      while (pool[up] < pivot) up++;
      while (pool[down] > pivot) down--;
      if (up > down) break;
      const swapped = pool[up];
      pool[up++] = pool[down];
      pool[down--] = swapped;
    }
    if (down < rank) low = up;
    if (rank < up) high = down;
  }
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

/** The whole numbers from 0 to `count` − 1. */
export function indices(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

/** The mean of the middle half of the values, NaN aside. Unlike a median, it is not held to them. */
export function middleMean(values: ArrayLike<number>): number {
  // Typed arrays sort NaN to the end.
  const sorted = new Float64Array(values).sort();
  let count = sorted.length;
  while (Number.isNaN(sorted[count - 1])) count--;
  const outer = count >> 2;
  let total = 0;
  for (let at = outer; at < count - outer; at++) total += sorted[at];
  return total / (count - 2 * outer);
}

/** The σ of values around zero, whatever a few of them do. */
export function robustSigma(values: readonly number[]): number {
  return median(values.map(Math.abs)) / 0.6745;
}
