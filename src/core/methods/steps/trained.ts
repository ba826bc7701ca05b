/** Rows of unit length, as a script in training/ stores them: signed bytes, in base 64. */
export interface TrainedRows {
  readonly columns: number;
  readonly bytes: string;
}

/** Called only when a method runs, so that no other command pays for it. */
export function unpackRows({ columns, bytes }: TrainedRows): Float32Array[] {
  const binary = atob(bytes);
  return Array.from({ length: binary.length / columns }, (_, row) =>
    toUnitLength(
      new Float32Array(columns).map((_, at) => (binary.charCodeAt(row * columns + at) << 24) >> 24),
    ),
  );
}

/** In place. Zeros stay as they are. */
export function toUnitLength(values: Float32Array): Float32Array {
  const length = Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0)) || 1;
  for (let at = 0; at < values.length; at++) values[at] /= length;
  return values;
}
