/**
 * Starts of patches along one side of a tile: the first, the last, and between them those that are
 * multiples of `step` in the whole picture, so that neighbouring tiles choose the same.
 */
export function gridLine(
  side: { origin: number; length: number },
  patch: number,
  step: number,
): number[] {
  const last = side.length - patch;
  const starts = [0];
  for (let at = step - (((side.origin % step) + step) % step); at < last; at += step)
    starts.push(at);
  if (last > 0) starts.push(last);
  return starts;
}
