import { bytesOf, samplesInPlane } from '../image/samples.ts';
import { describes, greyAsRgb } from '../metadata/icc.ts';
import { photoLayout, spaceOf } from './pixels.ts';
import { loadSharp } from './sharp.ts';
import { tiffInMemory } from './tiff-in-memory.ts';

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
  const sharp = await loadSharp();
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
  // Left to itself, sharp takes 16-bit colour by way of Display P3, and ignores a grey profile.
  const image = sharp(tiffInMemory(layout, padded, icc), {
    ignoreIcc: colour !== 'cmyk',
    limitInputPixels: false,
  });
  if (colour === 'cmyk') return (await image.raw().toBuffer()).subarray(0, 3 * pixelCount);
  const converted = await image
    .toColourspace(spaceOf(layout))
    .withIccProfile('srgb')
    .raw({ depth: 'ushort' })
    .toBuffer();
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
