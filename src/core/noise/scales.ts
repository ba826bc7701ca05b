import { RING_SHARES } from './blocks.ts';
import type { Spectrum } from './spectrum.ts';
import { clamp, indices, sum } from './statistics.ts';

/** The noise in the spectra, parted from the texture that even the flattest blocks hold. */
export interface Scales {
  /** The σ to remove at each size, for each channel. */
  readonly sigmas: number[][];
  /** The σ of a single sample. */
  readonly sampleSigma: number;
  /** From 0 if the noise is white in every channel, to 1 if it is plainly coarse in any. */
  readonly coarseness: number;
}

export const SCALE_COUNT = 3;
/** Noise reduction in the camera lets coarse noise rise by about this much with each octave. */
const RISE = 1.2;
/** Without noise reduction, colour blotches are about this much stronger than those in brightness. */
const BLOTCHES = 1.5;
/**
 * Coarse noise is stronger at edges than in the flat blocks where it is measured, and uneven, so it
 * is removed with a margin: this one in brightness, and this one in colour.
 */
const MARGINS = [1.3, 1.8];
/** Channels are scaled to one σ, and a nearly clean one must not drown the others. */
const WEAKEST_COLOUR = 0.25;

export function findScales(spectra: readonly Spectrum[]): Scales {
  const plateaus = spectra.map((spectrum) => new Plateau(spectrum));
  const [brightness, ...colours] = plateaus;
  const belief = beliefIn(brightness, colours);
  const sigmas = indices(SCALE_COUNT).map((octave) => {
    const luma = brightness.at(octave);
    const chroma = colours.map((colour) => {
      // Colour is blurred so much that its plateau lies below the frequencies that show it well.
      const own = colour.at(octave);
      const most = blend(own, Math.max(own, BLOTCHES * luma), colour.coarseness);
      const sigma = Math.min(colour.seenAt(octave + 1), most) * MARGINS[1] ** colour.coarseness;
      return Math.max(sigma, WEAKEST_COLOUR * luma);
    });
    return [luma * MARGINS[0] ** brightness.coarseness, ...chroma].map((sigma) => belief * sigma);
  });
  const variance = sum(plateaus.map((plateau) => plateau.sampleVariance())) / plateaus.length;
  const coarseness = Math.max(...plateaus.map((plateau) => plateau.coarseness));
  return { sigmas, sampleSigma: belief * Math.sqrt(variance), coarseness };
}

/**
 * A sensor's noise is white. Demosaicing, resampling and compression blur it, so its spectrum climbs
 * from the finest detail to a shoulder, and is nearly level from there on. A scene's keeps climbing.
 */
class Plateau {
  /** From 0 for white noise to 1 for noise that has plainly been blurred. */
  readonly coarseness: number;
  private readonly finest: number;
  private readonly height: number;

  constructor(readonly spectrum: Spectrum) {
    const { rings } = spectrum;
    this.finest = Math.hypot(rings[4], rings[5]) / Math.SQRT2;
    this.coarseness = ramp(rings[2] / this.finest, 1.16, 1.9);
    const shoulder = Math.min(rings[1], 1.5 * rings[2]);
    // Nearly two octaves down, noise has at most twice the shoulder's power, and a scene 16 times.
    const sceneShare = ((this.seenAt(1) / shoulder) ** 2 - 2) / (20 - 2);
    const noise = shoulder * Math.sqrt(clamp(1 - sceneShare || 1, 0.1, 1));
    this.height = blend(this.finest, Math.max(noise, this.finest), 2 * this.coarseness);
  }

  /** The σ of noise and texture together. */
  seenAt(octave: number): number {
    const { octaves } = this.spectrum;
    return octaves[Math.min(octave, octaves.length - 1)];
  }

  /** The σ of the noise alone. */
  at(octave: number): number {
    const most = this.height * RISE ** (this.coarseness * (octave + 1));
    return clamp(this.seenAt(octave), most * (1 - this.coarseness / 2), most);
  }

  sampleVariance(): number {
    const { rings } = this.spectrum;
    return sum(rings.map((sigma, ring) => RING_SHARES[ring] * Math.min(sigma, this.at(0)) ** 2));
  }
}

/**
 * Fine texture can have a shoulder too, where the lens cuts it off. It gives itself away by being
 * uneven, and by lacking the colour blotches that come with a camera's noise.
 */
function beliefIn(brightness: Plateau, colours: readonly Plateau[]): number {
  const { evenness } = brightness.spectrum;
  const even = Math.min(evenness / 0.82, 1) ** 3;
  const blotches =
    Math.max(0, ...colours.map((colour) => colour.seenAt(2))) / brightness.spectrum.rings[1];
  // A picture without colour says nothing either way.
  const coloured = blotches > 0.05 ? clamp(blotches / 1.3, 0.3, 1) ** 1.5 : 1;
  const belief = even * blend(coloured, 1, ramp(evenness, 0.8, 0.92));
  return blend(1, Math.max(belief || 1, 0.05), 2 * brightness.coarseness);
}

/** 0 up to `from`, 1 from `to` on, and between them a straight line on a logarithmic scale. */
function ramp(value: number, from: number, to: number): number {
  return clamp(Math.log(value / from) / Math.log(to / from), 0, 1) || 0;
}

/** Goes from `from` to `to` by ratios, as `share` goes from 0 to 1. */
function blend(from: number, to: number, share: number): number {
  return share >= 1 ? to : from ** (1 - share) * to ** share;
}
