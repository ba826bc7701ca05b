// For a method that finds the noise by itself. Its partner is told the measured noise, so the two err
// in different ways, and their mean beats both.
import { rotateFromOpponent, rotateToOpponent } from '../image/colour.ts';
import type { Planes, Point } from '../image/planes.ts';
import { toRasters, viaRasters } from '../image/rasters.ts';
import { addCoarse, type Channels, Raster, scoped } from '../kernels/index.ts';
import { runOnRasters } from '../methods/contract/method.ts';
import { type KnownNoise, typicalSigma } from '../noise/model.ts';
import { toneCurve } from '../noise/stabilise/tone-curve.ts';
import { giveBack, type Removal } from './controls.ts';

/** The method alone sets the colour of cells of 2 to this power pixels, since it can undo a cast. */
const COLOUR_OCTAVES = 5;
/** Where it removes over this many times the power that its partner does, it is eating texture. */
const MOST_POWER = { ratio: 2.5, octaves: 3 };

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
      const shares = clean.map((_, c) => {
        const more = Math.min(strength * (c > 0 ? chroma : 1) - 1, 1);
        return (1 - partner.share) * (1 - more);
      });
      blend(clean, rotateToOpponent(encoded(toRasters(second))), { image, shares, origin });
    }
    giveBack(clean, image, { ...removal, strength: removal.strength / strength });
    return rotateFromOpponent(clean).map(
      (raster) => curve?.restore(raster, { sigma: 1, removed: 0 }) ?? raster,
    );
  });
}

/** Changes `own`, which keeps its `shares` wherever it is trusted. */
function blend(
  own: Channels,
  partner: Channels,
  { image, shares, origin }: { image: Channels; shares: readonly number[]; origin: Point },
): void {
  const limit = removedPower(partner, image, origin).scale(MOST_POWER.ratio);
  const trust = limit.divide(limit, removedPower(own, image, origin)).shift(limit, 0, 0, 1);
  own.forEach((raster, c) => {
    const difference = raster.mix(1, raster, -1, partner[c]).multiply(raster, trust);
    const mean = partner[c].mix(1, partner[c], shares[c], difference);
    raster.copy(
      addCoarse(mean, difference, { origin, octaves: COLOUR_OCTAVES, factor: 1 - shares[c] }),
    );
  });
}

/** Over all channels, in each pixel's neighbourhood. It is never quite 0. */
function removedPower(clean: Channels, image: Channels, origin: Point): Raster {
  const power = new Raster(image[0]);
  return scoped(() => {
    const [sum, removed] = [new Raster(power), new Raster(power)];
    clean.forEach((raster, c) => {
      removed.mix(1, image[c], -1, raster).multiply(removed, removed);
      sum.mix(1, sum, 1, removed);
    });
    return addCoarse(power, sum, { origin, octaves: MOST_POWER.octaves }).shift(power, 1e-30);
  });
}
