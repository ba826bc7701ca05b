export type Target = { readonly atLeast: number } | { readonly atMost: number };

/** Prints a figure beside its target. A miss fails the run. */
export function check(label: string, value: number, target: Target, digits = 2): void {
  const met = 'atLeast' in target ? value >= target.atLeast : value <= target.atMost;
  const bound = 'atLeast' in target ? `≥ ${round(target.atLeast)}` : `≤ ${round(target.atMost)}`;
  console.log(
    `${label.padEnd(60)} ${value.toFixed(digits).padStart(8)}  ${bound.padEnd(8)} ${met ? 'ok' : 'MISSED'}`,
  );
  if (!met) process.exitCode = 1;
}

/** Prints a figure that has no target. */
export function note(label: string, value: number, digits = 2): void {
  console.log(`${label.padEnd(60)} ${value.toFixed(digits).padStart(8)}`);
}

function round(value: number): number {
  return Number(value.toFixed(3));
}
