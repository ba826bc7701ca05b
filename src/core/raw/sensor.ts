export const GREEN = 1;

/** The colour filters over a sensor, which repeat after `size` photosites each way. */
export interface Pattern {
  readonly size: number;
  /** 0, 1 or 2 for red, green or blue, row after row from the image's corner. */
  readonly colours: readonly number[];
}

/** A photosite's variance is `gain`·(value − black) + `floor`. */
export interface SensorNoise {
  readonly gain: number;
  readonly floor: number;
}

/** What it takes to clean and to show a camera's own samples, which are linear in the light. */
export interface Sensor {
  /** The samples of no light, which noise goes below, and of a full photosite. */
  readonly black: number;
  readonly white: number;
  /** The white balance: a factor for each colour, the least of which is 1. */
  readonly balance: readonly number[];
  /** From balanced colours to linear sRGB, row after row. */
  readonly toSrgb: readonly number[];
  /** The stops by which the camera means its image to be brightened. */
  readonly exposure: number;
  /** Of a mosaic. One colour of each pixel was then measured, and the others are interpolated. */
  readonly pattern?: Pattern;
  /** For each colour, if the file states it. */
  readonly noise?: readonly SensorNoise[];
}

export function modulo(value: number, period: number): number {
  return ((value % period) + period) % period;
}

export function colourAt({ size, colours }: Pattern, x: number, y: number): number {
  return colours[modulo(y, size) * size + modulo(x, size)];
}

/** The same filters, counted from another corner. */
export function patternFrom(pattern: Pattern, { x, y }: { x: number; y: number }): Pattern {
  const { size } = pattern;
  const colours = pattern.colours.map((_, at) =>
    colourAt(pattern, x + (at % size), y + Math.floor(at / size)),
  );
  return { size, colours };
}

/** The nearest place inside `length` that has the same filter. */
export function foldInside(place: number, length: number, { size }: Pattern): number {
  if (place < 0) return modulo(place, size);
  return place < length ? place : length - 1 - modulo(length - 1 - place, size);
}

/** The steps from a photosite to the others within `reach` each way that have this colour. */
export function stepsTo(
  pattern: Pattern,
  site: { x: number; y: number },
  { colour, reach }: { colour: number; reach: number },
): { x: number; y: number }[] {
  const steps = [];
  for (let y = -reach; y <= reach; y++) {
    for (let x = -reach; x <= reach; x++) {
      if ((x || y) && colourAt(pattern, site.x + x, site.y + y) === colour) steps.push({ x, y });
    }
  }
  return steps;
}

export type MosaicSensor = Sensor & { readonly pattern: Pattern };

export function hasMosaic(sensor: Sensor | undefined): sensor is MosaicSensor {
  return sensor?.pattern !== undefined;
}
