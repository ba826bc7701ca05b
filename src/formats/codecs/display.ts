import { bytesOf, samplesInPlane } from '../image/samples.ts';
import { describes, greyAsRgb } from '../metadata/icc.ts';
import { photoLayout, sharpTasks } from './pixels.ts';

/** Pixels for the screen: 16-bit, interleaved, in the picture's colour space, with no alpha. */
export interface ColourBlock {
  readonly colour: 'grey' | 'rgb' | 'cmyk';
  readonly samples: Uint16Array;
}

const ROW_PIXELS = 256;

function withoutProfile({ colour, samples }: ColourBlock): Uint8Array {
  const rgb = new Uint8Array(colour === 'grey' ? 3 * samples.length : samples.length);
  const step = colour === 'grey' ? 3 : 1;
  for (let at = 0; at < rgb.length; at++) rgb[at] = (samples[Math.floor(at / step)] + 128) / 257;
  return rgb;
}

async function throughProfile(
  { colour, samples }: ColourBlock,
  icc?: Uint8Array,
): Promise<Uint8Array> {
  const row = photoLayout({
    format: 'tiff',
    width: ROW_PIXELS,
    height: 1,
    colour,
    bits: 16,
    hasAlpha: false,
    orientation: 1,
  });
  const pixelCount = samples.length / row.samplesPerPixel;
  const layout = { ...row, height: Math.ceil(pixelCount / ROW_PIXELS) };
  const padded = new Uint16Array(samplesInPlane(layout));
  padded.set(samples);
  const { bytes: converted } = await sharpTasks.applyProfile({ layout, icc }, bytesOf(padded));
  if (colour === 'cmyk') return converted.subarray(0, 3 * pixelCount);
  return withoutProfile({
    colour: 'rgb',
    samples: new Uint16Array(converted.buffer, converted.byteOffset, 3 * pixelCount),
  });
}

/**
 * Three bytes of sRGB a pixel, through the picture's ICC profile. Without a usable profile, grey
 * and RGB are taken for sRGB, and CMYK for that of a common press.
 */
export async function toSrgb(block: ColourBlock, icc?: Uint8Array): Promise<Uint8Array> {
  const { colour, samples } = block;
  const profile = icc && describes(bytesOf(icc), colour) ? bytesOf(icc) : undefined;
  if (!profile) return colour === 'cmyk' ? throughProfile(block) : withoutProfile(block);
  // sharp samples a grey curve so coarsely that linear shadows would be half as bright.
  const asRgb = greyAsRgb(profile);
  if (!asRgb) return throughProfile(block, profile).catch(() => toSrgb(block));
  const tripled = new Uint16Array(3 * samples.length).map((_, at) => samples[Math.floor(at / 3)]);
  return toSrgb({ colour: 'rgb', samples: tripled }, asRgb);
}
