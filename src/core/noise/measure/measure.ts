import type { Planes } from '../../image/planes.ts';
import { mapChannels, withoutChannels } from '../../image/arithmetic.ts';
import { type Blocks, placeBlocks, SIDE, transformBlocks } from './blocks.ts';
import { readByBrightness } from './brightness.ts';
import { toOpponent } from '../../image/colour.ts';
import { measureCompression } from './compression.ts';
import { smoothCurve } from './curves.ts';
import { FlatBlocks, type Rings } from './flat-blocks.ts';
import { hideConstantAreas, hideValue } from '../defects/gaps.ts';
import { showsHotPixels } from '../defects/hot-pixels.ts';
import { looksLinear, measureUnderCurve } from './linear-light.ts';
import { curveOfLine, findLine, type Line } from './lines.ts';
import type { NoiseCurve, NoiseModel, Range, UnknownNoise } from '../model.ts';
import { extentOf, measureRange } from './range.ts';
import { findScales, SCALE_COUNT, type Scales } from './scales.ts';
import { FEWEST_BLOCKS, measureSpectra } from './spectrum.ts';
import { CurveStabiliser, stabilise } from '../stabilise/stabiliser.ts';
import { indices, mean, sum } from '../../image/statistics.ts';

const BLOCKS = 6000;
/** Noise is read where it is strongest beside a scene: the finer rings, unless it has been blurred. */
const FINE_RINGS = { first: 3, last: 5 };
const COARSE_RINGS = { first: 1, last: 2 };
/** Up to this coarseness, neighbouring pixels share so little noise that photons can be counted. */
const NEARLY_WHITE = 0.3;
/** A kurtosis that no sensor's noise has, and no photograph's texture. */
const ONLY_EDGES = 6;
/** Evened-out noise has a σ near 1. A drawn gradient's flattest blocks hold far less than this. */
const ONLY_ARITHMETIC = 1e-4;

/**
 * Measures the noise in pieces of a picture: first against brightness, and then, with that evened
 * out, against scale. `nominal` is the range of the values, if their type can be trusted for it.
 */
export function measureNoise(
  pieces: readonly Planes[],
  nominal?: Range,
  mayBeLinear = !nominal,
): NoiseModel {
  const extents = pieces[0].channels.map((_, channel) => extentOf(pieces, channel));
  const blank = indices(extents.length).filter((at) => extents[at].low === extents[at].high);
  if (blank.length > 0 && blank.length < extents.length) {
    const model = measureNoise(
      pieces.map((piece) => withoutChannels(piece, blank)),
      nominal,
      mayBeLinear,
    );
    return model.kind === 'unknown' ? model : { ...model, blank };
  }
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
  const { rings, sigma, isLevel } = glanceAt(blocks);
  const range = nominal ?? measureRange(crops, sigma);
  // A drawing's flat colours hold only the errors of arithmetic, which say nothing of the rest.
  const least = Math.max(roundingOf(extents), sigma / 100) ** 2;
  const readings = blocks.map((channel) =>
    readByBrightness(channel, rings).filter(({ variance }) => variance > least),
  );
  const usable = readings.find((channel) => channel.length > 0);
  if (!usable) return unknown('the picture shows none');
  if (mayBeLinear && !isLevel && looksLinear(readings)) {
    const curved = measureUnderCurve(pieces, extents, (all) => measureNoise(all, undefined, false));
    if (curved) return curved;
  }

  const fits = readings.map((own, channel): Fit => {
    const readings = own.length > 0 ? own : usable;
    const line = rings === FINE_RINGS ? findLine(readings, extents[channel]) : undefined;
    return {
      line,
      curve: line ? curveOfLine(line, readings, range) : smoothCurve(readings, range),
    };
  });
  const stabilisers = fits.map(({ curve }) => new CurveStabiliser(curve));
  const faults = { hotPixels: showsHotPixels(pieces, stabilisers), stripes: [] };
  // One channel of plainly white noise needs no closer look, which would double the time.
  const [{ line }] = fits;
  if (fits.length === 1 && isLevel && line?.slope === 0) {
    return { version: 1, range, faults, kind: 'white', sigma: Math.sqrt(line.intercept) };
  }
  const stable = crops.map((crop) =>
    mapChannels(crop, (samples, channel) => stabilise(samples, stabilisers[channel])),
  );
  const spectra = measureSpectra(stable.map(toOpponent), SCALE_COUNT + 1);
  if (spectra[0].kurtosis > ONLY_EDGES) return unknown('even its flattest parts hold only edges');
  const scales = findScales(spectra, rings === COARSE_RINGS ? measureCompression(crops) : 0);
  if (scales.sampleSigma < ONLY_ARITHMETIC) return unknown('the picture shows none');
  return modelOf(fits, scales, { version: 1, range, faults });
}

/** One channel's noise against brightness, and the line that it follows, if any. */
interface Fit {
  readonly curve: NoiseCurve;
  readonly line?: Line;
}

function modelOf(
  fits: readonly Fit[],
  { sigmas, frequencies, sampleSigma, finestSigma, coarseness, isDoubtful }: Scales,
  common: Pick<Exclude<NoiseModel, UnknownNoise>, 'version' | 'range' | 'faults'>,
): NoiseModel {
  const lines = fits.flatMap(({ line }) => line ?? []);
  const isLinear = lines.length === fits.length && coarseness <= NEARLY_WHITE;
  // A line through nearly white noise is its true variance. Other curves give only the shape.
  const unit = isLinear ? finestSigma : sampleSigma;
  const inUnits = (table: number[][]): number[][] =>
    table.map((row) => row.map((sigma) => Number((sigma / unit).toPrecision(3))));
  const scales = inUnits(coarseness <= NEARLY_WHITE ? sigmas.slice(0, 1) : sigmas);
  if (isLinear && lines.every(({ slope }) => slope === 0)) {
    const sigma = Math.sqrt(mean(lines.map(({ intercept }) => intercept)));
    const ratios = [...lines.map(({ intercept }) => Math.sqrt(intercept) / sigma), ...scales[0]];
    const isAlike = ratios.every((ratio) => Math.abs(ratio - 1) < 0.15);
    if (isAlike) return { ...common, kind: 'white', sigma };
  }
  const curves = fits.map(({ curve }) =>
    curve.map(({ level, sigma }) => ({ level, sigma: isLinear ? sigma : unit * sigma })),
  );
  const model = { ...common, kind: 'shaped', curves, scales } as const;
  if (!isLinear)
    return { ...model, frequencies: inUnits(frequencies), ...(isDoubtful && { isDoubtful }) };
  if (lines.some(({ slope }) => slope === 0)) return model;
  const photons = lines.map(({ slope, intercept }) => ({
    gain: slope,
    offset: -intercept / slope,
  }));
  return { ...model, photons };
}

/** A first look, which chooses the rings to read and gives a rough σ. */
function glanceAt(channels: readonly Blocks[]): { rings: Rings; sigma: number; isLevel: boolean } {
  const flat = channels.map((blocks) => new FlatBlocks(blocks));
  const [middle, fine, finest] = [2, 3, 5].map((ring) =>
    sum(flat.map((blocks) => blocks.variance({ first: ring, last: ring }, 0.3))),
  );
  const rings = middle > 2.5 * finest && fine > 1.6 * finest ? COARSE_RINGS : FINE_RINGS;
  const isLevel = Math.max(middle, fine, finest) < 1.25 * Math.min(middle, fine, finest);
  return { rings, isLevel, sigma: Math.sqrt(middle / channels.length) };
}

/** The noise that 32-bit arithmetic itself makes, with room to spare. */
function roundingOf(extents: readonly Range[]): number {
  return 1e-7 * Math.min(...extents.map(({ low, high }) => Math.abs(low) + Math.abs(high)));
}

function unknown(reason: string): UnknownNoise {
  return { version: 1, kind: 'unknown', reason };
}
