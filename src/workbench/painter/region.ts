import type { Bitmap, DrawnRegion, Point, Range, Size, Stroke } from '../../protocol/index.ts';

export interface RegionJob extends DrawnRegion, Size {
  /** The picture as it is shown, reduced so that its noise does not decide. */
  readonly shown?: Bitmap;
}

const WHITE = 255;
/** The brush fades out over this share of its radius, about its outline. */
const FEATHER = 0.4;
/** Brightness this far outside the range is left alone, and nearer is partly cleaned. */
const TONAL_FEATHER = 0.08;

/** A byte for each pixel: white where it is to be cleaned. */
export function drawRegion({ width, height, strokes, brightness, shown }: RegionJob): Uint8Array {
  const region = new Uint8Array(new SharedArrayBuffer(width * height));
  region.fill(strokes.at(0)?.isErasing === false ? 0 : WHITE);
  for (const stroke of strokes) {
    stroke.points.forEach((to, at) => {
      drawSegment(region, { width, height }, stroke, [stroke.points[Math.max(at - 1, 0)], to]);
    });
  }
  if (shown) keepTones(region, { width, height }, shown, brightness);
  return region;
}

function drawSegment(
  region: Uint8Array,
  { width, height }: Size,
  { radius, isErasing }: Stroke,
  [from, to]: Point[],
): void {
  const reach = radius * (1 + FEATHER / 2);
  const span = (a: number, b: number, length: number): number[] => [
    Math.max(Math.ceil(Math.min(a, b) - reach), 0),
    Math.min(Math.floor(Math.max(a, b) + reach), length - 1),
  ];
  const [[left, right], [top, bottom]] = [span(from.x, to.x, width), span(from.y, to.y, height)];
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const squaredLength = dx * dx + dy * dy || 1;
  for (let y = top; y <= bottom; y++) {
    for (let x = left; x <= right; x++) {
      const along = within01(((x - from.x) * dx + (y - from.y) * dy) / squaredLength);
      const distance = Math.sqrt((x - from.x - along * dx) ** 2 + (y - from.y - along * dy) ** 2);
      const cover = Math.round(WHITE * within01((reach - distance) / (FEATHER * radius)));
      const at = y * width + x;
      region[at] = isErasing ? Math.min(region[at], WHITE - cover) : Math.max(region[at], cover);
    }
  }
}

/** Interpolated, so that no block of the reduced picture shows. */
function keepTones(
  region: Uint8Array,
  { width, height }: Size,
  shown: Bitmap,
  [low, high]: Range,
): void {
  const { pixels } = shown;
  const shares = Float32Array.from({ length: pixels.length / 4 }, (_, at) => {
    const luma =
      (0.2126 * pixels[4 * at] + 0.7152 * pixels[4 * at + 1] + 0.0722 * pixels[4 * at + 2]) / WHITE;
    return within01(1 - Math.max(low - luma, luma - high) / TONAL_FEATHER);
  });
  const placeOf = (at: number, length: number, reduced: number): number =>
    Math.min(Math.max(((at + 0.5) * reduced) / length - 0.5, 0), reduced - 1);
  const row = new Float32Array(shown.width + 1);
  for (let y = 0; y < height; y++) {
    const v = placeOf(y, height, shown.height);
    const [above, below] = [Math.floor(v) * shown.width, Math.ceil(v) * shown.width];
    for (let x = 0; x < shown.width; x++) {
      row[x] = shares[above + x] + (v % 1) * (shares[below + x] - shares[above + x]);
    }
    for (let x = 0; x < width; x++) {
      const u = placeOf(x, width, shown.width);
      const left = u | 0;
      const share = row[left] + (u - left) * (row[left + 1] - row[left]);
      region[y * width + x] = region[y * width + x] * share + 0.5;
    }
  }
}

function within01(value: number): number {
  return Math.min(Math.max(value, 0), 1);
}
