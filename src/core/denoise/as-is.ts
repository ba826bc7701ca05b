// For a method that finds the noise by itself. Its partner is told the measured noise, so the two err
// in different ways, and their mean beats both.
import { rotateFromOpponent, rotateToOpponent } from '../image/colour.ts';
import { differencePower } from '../image/difference-power.ts';
import type { Planes, Point } from '../image/planes.ts';
import { toRasters, viaRasters } from '../image/rasters.ts';
import { addCoarse, type Channels } from '../kernels/index.ts';
import { runOnRasters } from '../methods/contract/method.ts';
import { type KnownNoise, typicalSigma } from '../noise/model.ts';
import { toneCurve } from '../noise/stabilise/tone-curve.ts';
import { giveBack, type Removal } from './controls.ts';

/** The method alone sets the colour of cells of 2 to this power pixels, since it can undo a cast. */
const COLOUR_OCTAVES = 5;
/** One that removes over this many times the other's power is eating texture, and counts less. */
const MOST_POWER = { own: 2.5, partner: 1.05, octaves: 3 };

/** `remove` cleans the same planes in the ordinary way, with some of the removal changed. */
export function removeAsIs(
  noisy: Planes,
  model: KnownNoise,
  removal: Removal,
  remove: (changes: Partial<Removal>) => Planes,
): Planes {
  const { method, origin, checkpoint } = removal;
  const { partner } = method;
  const [strength, chroma] = [Math.max(removal.strength, 1), Math.max(removal.chroma, 1)];
  const [firstHalf, secondHalf] = [0, 1].map(
    (half) => (done: number) => checkpoint((half + done) / 2),
  );
  const second =
    partner &&
    remove({ method: partner.method, strength, chroma, grain: 0, checkpoint: firstHalf });
  const white = model.kind === 'shaped' ? model.linearWhite : undefined;
  const curve = white === undefined ? undefined : toneCurve(white);
  const encoded = (channels: Channels): Channels =>
    channels.map((raster) => curve?.stabilise(raster, 1) ?? raster);

  return viaRasters(noisy, (channels) => {
    const run = { ...removal, sigma: typicalSigma(model), checkpoint: secondHalf };
    const clean = rotateToOpponent(runOnRasters(method, encoded(channels), run));
    const image = rotateToOpponent(channels);
    if (partner && second) {
      // Only the partner can be told of more noise, so it takes over as more is asked for.
      const handedOver = clean.map((_, c) => Math.min(strength * (c > 0 ? chroma : 1) - 1, 1));
      blend(clean, rotateToOpponent(encoded(toRasters(second))), {
        image,
        share: partner.share,
        handedOver,
        origin,
      });
    }
    giveBack(clean, image, { ...removal, strength: removal.strength / strength });
    return rotateFromOpponent(clean).map(
      (raster) => curve?.restore(raster, { sigma: 1, removed: 0 }) ?? raster,
    );
  });
}

/** Changes `own`. `handedOver` is how much of each channel is left to the partner in any case. */
function blend(
  own: Channels,
  partner: Channels,
  { image, share, handedOver, origin }: Blending,
): void {
  // Never quite 0, since they are divided by.
  const powers = [own, partner].map((clean) => {
    const removed = differencePower(image, clean, { origin, octaves: MOST_POWER.octaves });
    return removed.shift(removed, 1e-30);
  });
  const [trust, weight] = [MOST_POWER.own, MOST_POWER.partner].map((ratio, at) => {
    const limit = powers[1 - at].clone().scale(ratio);
    return limit.divide(limit, powers[at]).shift(limit, 0, 0, 1);
  });
  weight.multiply(weight, weight).scale(-share).shift(weight, 1);
  own.forEach((raster, c) => {
    const difference = raster.mix(1, raster, -1, partner[c]).multiply(raster, trust);
    const kept = powers[0].multiply(difference, weight).scale(1 - handedOver[c]);
    const mean = partner[c].mix(1, partner[c], 1, kept);
    const rest = difference.mix(1, difference, -1, kept);
    raster.copy(addCoarse(mean, rest, { origin, octaves: COLOUR_OCTAVES }));
  });
}

interface Blending {
  readonly image: Channels;
  readonly share: number;
  readonly handedOver: readonly number[];
  readonly origin: Point;
}
