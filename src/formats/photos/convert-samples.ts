import { apart } from '../codecs/apart.ts';
import { toSrgb } from '../codecs/display.ts';
import { photoLayout } from '../codecs/pixels.ts';
import type { Order } from '../image/format.ts';
import type { Layout, Samples } from '../image/picture.ts';
import { bytesOf, samplesIn } from '../image/samples.ts';
import type * as Tasks from './tasks.ts';

const tasks = apart<typeof Tasks>();

async function rescale(
  samples: Samples,
  { layout: from, warn, signal }: Order,
  to: Layout,
): Promise<Samples> {
  const { output, bytes } = await tasks.rescale({ from, to }, bytesOf(samples), { signal });
  output.forEach(warn);
  return samplesIn(bytes, to.sampleType);
}

async function inksToSrgb(samples: Samples, source: Order): Promise<Samples> {
  const inks = photoLayout({ ...source.layout, bits: 16, hasAlpha: false });
  return toSrgb(
    { colour: 'cmyk', samples: (await rescale(samples, source, inks)) as Uint16Array },
    source.metadata.icc,
  );
}

/** The samples of a plane of `source`, in a layout that `fitPhoto` chose. */
export async function convertSamples(
  samples: Samples,
  source: Order,
  to: Layout,
): Promise<Samples> {
  const from = source.layout;
  if (from.colour === 'cmyk' && to.colour !== 'cmyk') return inksToSrgb(samples, source);
  const traits = ({ colour, alpha, samplesPerPixel, minIsWhite, sampleType }: Layout): string =>
    [colour, alpha, samplesPerPixel, minIsWhite, sampleType.kind, sampleType.bits].join();
  return traits(from) === traits(to) ? samples : rescale(samples, source, to);
}
