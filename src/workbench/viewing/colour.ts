import {
  createSamples,
  describes,
  hasColourTable,
  readMatrixProfile,
  toSrgb,
} from '../../formats/index.ts';
import type { MatrixProfile } from '../../formats/index.ts';
import type { Gamut, PictureInfo } from '../../protocol/index.ts';
import type { Document } from '../../engine/index.ts';
import type { ColourMatrix } from '../painter/colour-matrix.ts';
import { nodeColours, type ColourTable } from '../painter/colour-table.ts';
import type { ColourTransform } from '../painter/paint.ts';

type Described = Pick<Document, 'layout' | 'metadata'>;

/** The nodes fall on whole 8-bit levels, so that a profile that changes nothing is exact. */
const GRIDS = { rgb: { nodes: 52, inputs: 3 }, cmyk: { nodes: 18, inputs: 4 } };
const CURVE_POINTS = 255 * 16 + 1;
/** Half of full scale is shown as 188 if it is linear light, and as 146 under a gamma of 1.8. */
const NEARLY_LINEAR = 160;

/** Each screen's linear red, green and blue, from XYZ under D50. */
const FROM_XYZ: Record<Gamut, number[][]> = {
  srgb: [
    [3.134186, -1.617209, -0.490694],
    [-0.978749, 1.91613, 0.033433],
    [0.071964, -0.228994, 1.405754],
  ],
  'display-p3': [
    [2.404043, -0.989897, -0.397632],
    [-0.842228, 1.798845, 0.016035],
    [0.048187, -0.097374, 1.273507],
  ],
};

/** What the picture's profile can do. Only a matrix is followed beyond sRGB. */
export function describeProfile(picture: Described): Pick<PictureInfo, 'profile' | 'isWideGamut'> {
  if (!picture.metadata.icc || picture.layout.sensor)
    return { profile: 'none', isWideGamut: false };
  const { icc, matrix } = usableProfile(picture) ?? {};
  // A primary outside sRGB needs less than none of another.
  const isWideGamut = !!matrix && Math.min(...joinMatrix(matrix, 'srgb').matrix) < -0.01;
  return { profile: icc ? 'embedded' : 'unreadable', isWideGamut };
}

/** The profile is asked once, and not for every tile. */
export async function colourTransform(
  picture: Described,
  gamut: Gamut,
): Promise<ColourTransform | undefined> {
  const { colour, minIsWhite } = picture.layout;
  const { icc, matrix } = usableProfile(picture) ?? {};
  if (matrix) return joinMatrix(matrix, gamut);
  if (colour === 'cmyk' || (colour === 'rgb' && icc)) return colourTable(colour, icc);
  if (!icc) return undefined;
  const srgb = await toSrgb({ colour: 'grey', samples: nodeColours(CURVE_POINTS, 1) }, icc);
  const curve = Float32Array.from({ length: CURVE_POINTS }, (_, at) => srgb[3 * at + 1] / 255);
  return { kind: 'curve', curve: minIsWhite ? curve.reverse().map((level) => 1 - level) : curve };
}

/** Min-is-white comes down to a look-up table. */
export function greyLut({ layout }: Described): Uint8Array | undefined {
  if (layout.colour !== 'grey' || !layout.minIsWhite) return undefined;
  return Uint8Array.from({ length: 768 }, (_, at) => 255 - (at % 256));
}

function usableProfile(picture: Described): { icc: Buffer; matrix?: MatrixProfile } | undefined {
  const { colour } = picture.layout;
  const icc = picture.metadata.icc && Buffer.from(picture.metadata.icc);
  const hasColours = colour === 'grey' || colour === 'rgb' || colour === 'cmyk';
  if (!icc || picture.layout.sensor || !hasColours || !describes(icc, colour)) return undefined;
  if (colour !== 'rgb' || hasColourTable(icc)) return { icc };
  const matrix = readMatrixProfile(icc);
  return matrix && { icc, matrix };
}

function joinMatrix({ curves, primaries }: MatrixProfile, gamut: Gamut): ColourMatrix {
  return {
    kind: 'matrix',
    curves: curves.map((curve) =>
      Float32Array.from({ length: CURVE_POINTS }, (_, at) => curve(at / (CURVE_POINTS - 1))),
    ),
    matrix: FROM_XYZ[gamut].flatMap(([a, b, c]) =>
      primaries.map(([x, y, z]) => a * x + b * y + c * z),
    ),
  };
}

async function colourTable(colour: keyof typeof GRIDS, icc?: Buffer): Promise<ColourTable> {
  const { nodes, inputs } = GRIDS[colour];
  const [, midGrey] = await toSrgb({ colour, samples: new Uint16Array(inputs).fill(0x8000) }, icc);
  // Evenly spaced in linear light, one cell would hold all the shadows.
  const gamma = colour === 'rgb' && midGrey > NEARLY_LINEAR ? 2.2 : 1;
  const colours = await toSrgb({ colour, samples: nodeColours(nodes, inputs, gamma) }, icc);
  const srgb = createSamples({ kind: 'uint', bits: 8 }, colours.length) as Uint8Array;
  srgb.set(colours);
  return { kind: 'table', nodes, gamma, srgb };
}
