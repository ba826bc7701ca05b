import { Raster } from '../../kernels/index.ts';
import { clamp } from '../../image/statistics.ts';

/** About a Gaussian of σ = 1. */
const BLUR = [0.054, 0.244, 0.404, 0.244, 0.054];
/** Sobel's gradients, in σ: at σ = 25 they are the paper's 0.1 and 0.2 of the range. */
const WEAK = 1;
const STRONG = 2;
const DILATION = 2;

/** 1 within two pixels of one of Canny's edges, and 0 elsewhere. */
export function nearEdges(picture: Raster, sigma: number): Raster {
  const mask = new Raster(picture);
  const { width, height } = picture;
  for (let z = 0; z < picture.depth; z++) {
    const blurred = blur((x, y) => picture.get(x, y, z) / sigma, width, height);
    for (const at of connected(ridges(blurred, width), width)) {
      const [x, y] = [at % width, Math.floor(at / width)];
      for (let row = Math.max(y - DILATION, 0); row <= Math.min(y + DILATION, height - 1); row++) {
        mask.row(row, z).fill(1, Math.max(x - DILATION, 0), x + DILATION + 1);
      }
    }
  }
  return mask;
}

type Pixels = (x: number, y: number) => number;

function blur(pixel: Pixels, width: number, height: number): Float32Array {
  /** Blurs rows, and stores them as columns. */
  const pass = (source: Pixels, length: number, lines: number): Float32Array => {
    const turned = new Float32Array(length * lines);
    for (let line = 0; line < lines; line++) {
      for (let at = 0; at < length; at++) {
        for (let tap = 0; tap < BLUR.length; tap++) {
          const from = clamp(at + tap - 2, 0, length - 1);
          turned[at * lines + line] += BLUR[tap] * source(from, line);
        }
      }
    }
    return turned;
  };
  const half = pass(pixel, width, height);
  return pass((y, x) => half[x * height + y], height, width);
}

/** The gradient's size where it is greatest along its own direction, and 0 elsewhere. */
function ridges(pixels: Float32Array, width: number): Float32Array {
  const sizes = new Float32Array(pixels.length);
  const steps = new Int32Array(pixels.length);
  const sobel = (at: number, along: number, across: number): number => {
    const rise = (from: number): number => pixels[from + along] - pixels[from - along];
    return rise(at - across) + 2 * rise(at) + rise(at + across);
  };
  for (let start = width; start < pixels.length - width; start += width) {
    for (let at = start + 1; at < start + width - 1; at++) {
      const [x, y] = [sobel(at, 1, width), sobel(at, width, 1)];
      const size = (sizes[at] = Math.sqrt(x * x + y * y));
      if (size < WEAK) continue;
      const octant = (part: number): number => Math.sign(Math.round((1.3 * part) / size));
      steps[at] = octant(y) * width + octant(x);
    }
  }
  return sizes.map((size, at) =>
    size >= WEAK && size >= sizes[at - steps[at]] && size >= sizes[at + steps[at]] ? size : 0,
  );
}

/** The strong ridges, and the weak ones that are joined to them. It uses up `sizes`. */
function connected(sizes: Float32Array, width: number): number[] {
  const edges: number[] = [];
  const take = (at: number): void => {
    edges.push(at);
    sizes[at] = 0;
  };
  sizes.forEach((size, at) => size >= STRONG && take(at));
  const around = [-width - 1, -width, 1 - width, -1, 1, width - 1, width, width + 1];
  for (const edge of edges)
    for (const step of around) if (sizes[edge + step] > 0) take(edge + step);
  return edges;
}
