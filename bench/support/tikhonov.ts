import { ComplexSquare, type PointSpread, scoped } from '../../src/core/kernels/index.ts';
import type { Image } from './images.ts';
import { psnr } from './scores.ts';

/** Circular, as in the paper: what leaves one edge comes in at the other. */
export function blurAround(image: Image, spread: PointSpread): Image {
  const { width, height, planes } = image;
  const blurred = new Float32Array(width * height).map((_, at) =>
    spread.weights.reduce((sum, weight, tap) => {
      const x = at - ((tap % spread.width) - (spread.width >> 1)) + width;
      const y = Math.floor(at / width) - (Math.floor(tap / spread.width) - (spread.height >> 1));
      return sum + weight * planes[0][((y + height) % height) * width + (x % width)];
    }, 0),
  );
  return { width, height, planes: [blurred] };
}

/**
 * The best PSNR of any Tikhonov filter that penalises the values, the gradient or the Laplacian,
 * with its weight chosen against the truth. The picture is a square whose side is a power of two.
 */
export function bestTikhonov(blurred: Image, spread: PointSpread, truth: Image): number {
  const size = blurred.width;
  return scoped(() => {
    const [seen, response, work] = [0, 1, 2].map(() => new ComplexSquare(size));
    blurred.planes[0].forEach((value, at) => seen.set(Math.floor(at / size), at % size, value));
    const wrap = (at: number, side: number): number => (at - (side >> 1) + size) % size;
    spread.weights.forEach((weight, tap) => {
      const { width, height } = spread;
      response.set(wrap(Math.floor(tap / width), height), wrap(tap % width, width), weight);
    });
    seen.transform();
    response.transform();
    const slopes = Array.from({ length: size }, (_, k) => 4 * Math.sin((Math.PI * k) / size) ** 2);

    const score = (order: number, weight: number): number => {
      for (let u = 0; u < size; u++) {
        for (let v = 0; v < size; v++) {
          const [[a, b], [c, d]] = [seen.get(u, v), response.get(u, v)];
          const power = (c * c + d * d + weight * (slopes[u] + slopes[v]) ** order) * size ** 2;
          // Conjugated, so that a second forward transform inverts.
          work.set(u, v, (a * c + b * d) / power, (a * d - b * c) / power);
        }
      }
      work.transform();
      const plane = new Float32Array(size ** 2).map(
        (_, at) => work.get(Math.floor(at / size), at % size)[0],
      );
      return psnr({ ...truth, planes: [plane] }, truth);
    };
    const weights = Array.from({ length: 25 }, (_, step) => 10 ** (-4.5 + step / 6));
    return Math.max(...[0, 1, 2].flatMap((order) => weights.map((weight) => score(order, weight))));
  });
}
