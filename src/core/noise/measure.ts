import type { Planes } from '../planes.ts';
import { mapChannels } from './arithmetic.ts';
import { type Blocks, FlatBlocks, placeBlocks, SIDE, transformBlocks } from './blocks.ts';
import { readByBrightness } from './brightness.ts';
import { toOpponent } from './colour.ts';
import { curveOfLine, findLine, type Line, smoothCurve } from './curves.ts';
import { hideConstantAreas, hideValue } from './gaps.ts';
import { showsHotPixels } from './hot-pixels.ts';
import type { NoiseCurve, NoiseModel, Range, UnknownNoise } from './model.ts';
import { extentOf, measureRange } from './range.ts';
import { findScales, SCALE_COUNT } from './scales.ts';
import { FEWEST_BLOCKS, measureSpectra } from './spectrum.ts';
import { Stabiliser } from './stabiliser.ts';
import { sum } from './statistics.ts';

const BLOCKS = 6000;
/** Noise is read where it is strongest beside a scene: the finer rings, unless it has been blurred. */
const FINE_RINGS = { first: 3, last: 5 };
const COARSE_RINGS = { first: 1, last: 2 };
/** Up to this coarseness, neighbouring pixels share so little noise that photons can be counted. */
const NEARLY_WHITE = 0.3;

/**
 * Measures the noise in pieces of a picture: first against brightness, and then, with that evened
 * out, against scale. `nominal` is the range of the values, if their type can be trusted for it.
 */
export function measureNoise(pieces: readonly Planes[], nominal?: Range): NoiseModel {
  const extents = pieces[0].channels.map((_, channel) => extentOf(pieces, channel));
  // Neither padding nor a clipped highlight has any noise.
  const crops = pieces.map((piece) =>
    mapChannels(hideConstantAreas(piece, SIDE), (samples, at) =>
      hideValue(samples, extents[at].high),
    ),
  );
  const places = placeBlocks(crops, BLOCKS);
  if (places.length < FEWEST_BLOCKS) {
    const isSmall = placeBlocks(pieces, BLOCKS).length < FEWEST_BLOCKS;
    return unknown(isSmall ? 'there is too little of the picture' : 'the picture shows none');
  }
  const blocks = extents.map((_, channel) => transformBlocks(places, channel));
  const { rings, sigma } = glanceAt(blocks);
  const range = nominal ?? measureRange(crops, sigma);
  const readings = blocks.map((channel) => readByBrightness(channel, rings));
  const usable = readings.find((channel) => channel.length > 0);
  if (!usable || sigma < roundingOf(extents)) return unknown('the picture shows none');

  const fits = readings.map((own, channel): Fit => {
    const readings = own.length > 0 ? own : usable;
    const line = rings === FINE_RINGS ? findLine(readings, extents[channel]) : undefined;
    return {
      line,
      curve: line ? curveOfLine(line, readings, range) : smoothCurve(readings, range),
    };
  });
  const stabilisers = fits.map(({ curve }) => new Stabiliser(curve));
  const stabilise = (crop: Planes): Planes =>
    mapChannels(crop, (samples, channel) => stabilisers[channel].stabilise(samples));
  const spectra = measureSpectra(crops.map(stabilise).map(toOpponent), SCALE_COUNT + 1);
  const faults = { hotPixels: showsHotPixels(pieces.map(stabilise)), stripes: [] };
  return modelOf(fits, findScales(spectra), { version: 1, range, faults });
}

/** One channel's noise against brightness, and the line that it follows, if any. */
interface Fit {
  readonly curve: NoiseCurve;
  readonly line?: Line;
}

function modelOf(
  fits: readonly Fit[],
  { sigmas, sampleSigma, coarseness }: ReturnType<typeof findScales>,
  common: Pick<Exclude<NoiseModel, UnknownNoise>, 'version' | 'range' | 'faults'>,
): NoiseModel {
  const lines = fits.flatMap(({ line }) => line ?? []);
  const isLinear = lines.length === fits.length && coarseness <= NEARLY_WHITE;
  if (isLinear && coarseness === 0 && lines.every(({ slope }) => slope === 0)) {
    const sigma = Math.sqrt(sum(lines.map(({ intercept }) => intercept)) / lines.length);
    const isAlike = (ratio: number): boolean => Math.abs(ratio - 1) < 0.15;
    const ratios = [...lines.map(({ intercept }) => Math.sqrt(intercept) / sigma), ...sigmas[0]];
    if (ratios.every(isAlike)) return { ...common, kind: 'white', sigma };
  }
  // A line through nearly white noise is its true variance. Other curves give only the shape.
  const unit = isLinear ? 1 : sampleSigma;
  const curves = fits.map(({ curve }) =>
    curve.map(({ level, sigma }) => ({ level, sigma: unit * sigma })),
  );
  const scales = sigmas.map((scale) => scale.map((sigma) => sigma / unit));
  const model = { ...common, kind: 'shaped', curves, scales } as const;
  if (!isLinear || lines.some(({ slope }) => slope === 0)) return model;
  const photons = lines.map(({ slope, intercept }) => ({
    gain: slope,
    offset: -intercept / slope,
  }));
  return { ...model, photons };
}

/** A first look, which chooses the rings to read and gives a rough σ. */
function glanceAt(channels: readonly Blocks[]): { rings: typeof FINE_RINGS; sigma: number } {
  const flat = channels.map((blocks) => new FlatBlocks(blocks));
  const [middle, finest] = [
    { first: 2, last: 2 },
    { first: 4, last: 5 },
  ].map((rings) => sum(flat.map((blocks) => blocks.variance(rings, 0.3))));
  const rings = middle < 2 * finest ? FINE_RINGS : COARSE_RINGS;
  return { rings, sigma: Math.sqrt(middle / channels.length) };
}

/** The noise that 32-bit arithmetic itself makes, with room to spare. */
function roundingOf(extents: readonly Range[]): number {
  return 1e-7 * Math.min(...extents.map(({ low, high }) => Math.abs(low) + Math.abs(high)));
}

function unknown(reason: string): UnknownNoise {
  return { version: 1, kind: 'unknown', reason };
}
