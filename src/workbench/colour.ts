import { createSamples, toSrgb } from '../formats/index.ts';
import type { Document } from '../engine/index.ts';
import { nodeColours, type ColourTable } from './painter/colour-table.ts';

/** The nodes fall on whole 8-bit levels, so that a profile that changes nothing is exact. */
const GRIDS = { rgb: { nodes: 52, inputs: 3 }, cmyk: { nodes: 18, inputs: 4 } };

/** The profile is asked once, for a table, and not for every tile. */
export async function colourTable({
  layout,
  metadata,
}: Document): Promise<ColourTable | undefined> {
  const { colour } = layout;
  if (colour !== 'cmyk' && !(colour === 'rgb' && metadata.icc)) return undefined;
  const { nodes, inputs } = GRIDS[colour];
  const colours = await toSrgb({ colour, samples: nodeColours(nodes, inputs) }, metadata.icc);
  const srgb = createSamples({ kind: 'uint', bits: 8 }, colours.length) as Uint8Array;
  srgb.set(colours);
  return { nodes, srgb };
}

/** For a grey picture, its profile and min-is-white come down to a look-up table. */
export async function greyLut({ layout, metadata }: Document): Promise<Uint8Array | undefined> {
  if (layout.colour !== 'grey' || !(layout.minIsWhite || metadata.icc)) return undefined;
  const samples = nodeColours(256, 1);
  if (layout.minIsWhite) samples.reverse();
  const srgb = await toSrgb({ colour: 'grey', samples }, metadata.icc);
  return Uint8Array.from(srgb, (_, index) => srgb[3 * (index % 256) + Math.floor(index / 256)]);
}
