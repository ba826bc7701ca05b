// sRGB's tone curve, for images that are stored in linear light. Both ends go on in straight lines
// or powers, so that values under black and over white survive.
const TOE = { light: 0.0031308, slope: 12.92 };
const POWER = 2.4;
const OFFSET = 0.055;

/** `white` is the same before and after. */
export function encodeLight(light: number, white: number): number {
  if (!(light > TOE.light * white)) return TOE.slope * light;
  return white * ((1 + OFFSET) * (light / white) ** (1 / POWER) - OFFSET);
}

export function decodeLight(level: number, white: number): number {
  if (!(level > TOE.slope * TOE.light * white)) return level / TOE.slope;
  return white * ((level / white + OFFSET) / (1 + OFFSET)) ** POWER;
}

/** How much light one step of the encoded level stands for. */
export function lightPerLevel(level: number, white: number): number {
  if (!(level > TOE.slope * TOE.light * white)) return 1 / TOE.slope;
  return (POWER * decodeLight(level, white)) / (level + OFFSET * white);
}
