import { leastSquares } from '../../src/core/image/least-squares.ts';
import { indices } from '../../src/core/image/statistics.ts';
import type { Image } from './images.ts';

const PEAK = 255;
const clip = (value: number): number => Math.min(Math.max(value, 0), PEAK);

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** In dB, over all channels and planes at once, with the result clipped to 0…255. */
export function psnr(result: Image, truth: Image): number {
  const errors = truth.planes.map((plane, index) => {
    let sum = 0;
    for (let i = 0; i < plane.length; i++) sum += (clip(result.planes[index][i]) - plane[i]) ** 2;
    return sum / plane.length;
  });
  return 10 * Math.log10(PEAK ** 2 / mean(errors));
}

/** Of one RGB plane, after the best affine map of its colours, for a truth with a cast of its own. */
export function fittedPsnr(result: Image, truth: Image): number {
  const [[from], [to]] = [result.planes, truth.planes];
  const pixels = indices(to.length / 3).map((at) => [
    from[3 * at],
    from[3 * at + 1],
    from[3 * at + 2],
    1,
  ]);
  const fitted = new Float32Array(to.length);
  for (let channel = 0; channel < 3; channel++) {
    const [r, g, b, offset] = leastSquares(
      pixels,
      pixels.map((_, at) => to[3 * at + channel]),
    );
    pixels.forEach((pixel, at) => {
      fitted[3 * at + channel] = r * pixel[0] + g * pixel[1] + b * pixel[2] + offset;
    });
  }
  return psnr({ ...result, planes: [fitted] }, truth);
}

/** Wang, Bovik, Sheikh and Simoncelli (2004), averaged over channels and planes. */
export function ssim(result: Image, truth: Image): number {
  const { width, height } = truth;
  const channels = truth.planes[0].length / (width * height);
  const scores = truth.planes.flatMap((_, index) =>
    Array.from({ length: channels }, (_, channel) => {
      const [a, b] = [result, truth].map(({ planes }) =>
        new Float64Array(width * height).map((_, i) => clip(planes[index][i * channels + channel])),
      );
      return channelSsim(a, b, width);
    }),
  );
  return mean(scores);
}

function channelSsim(a: Float64Array, b: Float64Array, width: number): number {
  const [meanA, meanB] = [localMeans(a, width), localMeans(b, width)];
  const squares = localMeans(
    a.map((value, i) => value ** 2 + b[i] ** 2),
    width,
  );
  const products = localMeans(
    a.map((value, i) => value * b[i]),
    width,
  );
  const [c1, c2] = [(0.01 * PEAK) ** 2, (0.03 * PEAK) ** 2];
  let sum = 0;
  for (let i = 0; i < meanA.length; i++) {
    const [cross, own] = [meanA[i] * meanB[i], meanA[i] ** 2 + meanB[i] ** 2];
    sum +=
      ((2 * cross + c1) * (2 * (products[i] - cross) + c2)) /
      ((own + c1) * (squares[i] - own + c2));
  }
  return sum / meanA.length;
}

const BELL = Array.from({ length: 11 }, (_, i) => Math.exp(-((i - 5) ** 2) / (2 * 1.5 ** 2)));
const WINDOW = BELL.map((value) => value / (11 * mean(BELL)));

/** Under an 11×11 Gaussian window, wherever it fits. */
function localMeans(values: Float64Array, width: number): Float64Array {
  return blurRowsAndTurn(blurRowsAndTurn(values, width), values.length / width);
}

function blurRowsAndTurn(values: Float64Array, width: number): Float64Array {
  const [rows, columns] = [values.length / width, width - WINDOW.length + 1];
  const turned = new Float64Array(rows * columns);
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++) {
      let sum = 0;
      for (let i = 0; i < WINDOW.length; i++) sum += WINDOW[i] * values[y * width + x + i];
      turned[x * rows + y] = sum;
    }
  }
  return turned;
}
