import type { Size } from './planes.ts';

const SWEEPS = 4;

/**
 * Replaces each NaN of a frame, in place, so that a smooth membrane spans every gap. A coarser
 * frame gives the start, so wide gaps need no more sweeps than narrow ones. All NaN becomes 0.
 */
export function interpolateGaps(samples: Float32Array, size: Size): Float32Array {
  const { width, height } = size;
  const gaps: number[] = [];
  for (let at = 0; at < samples.length; at++) if (Number.isNaN(samples[at])) gaps.push(at);
  if (gaps.length === 0) return samples;
  if (gaps.length === samples.length) return samples.fill(0);

  const half = { width: Math.ceil(width / 2), height: Math.ceil(height / 2) };
  const parentOf = (at: number): number => ((at / width) >> 1) * half.width + ((at % width) >> 1);
  const sums = new Float32Array(half.width * half.height);
  const counts = new Uint8Array(sums.length);
  samples.forEach((value, at) => {
    if (Number.isNaN(value)) return;
    sums[parentOf(at)] += value;
    counts[parentOf(at)]++;
  });
  const coarse = interpolateGaps(
    sums.map((sum, at) => sum / counts[at]),
    half,
  );
  for (const at of gaps) samples[at] = coarse[parentOf(at)];

  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const at of gaps) {
      const x = at % width;
      const beside = samples[x > 0 ? at - 1 : at] + samples[x < width - 1 ? at + 1 : at];
      const above = samples[at >= width ? at - width : at];
      const below = samples[at + width < samples.length ? at + width : at];
      samples[at] = (beside + above + below) / 4;
    }
  }
  return samples;
}
