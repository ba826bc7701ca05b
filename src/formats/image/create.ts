import { plainPages, planeCountOf } from './axes.ts';
import type { Layout, Metadata, Picture, Samples } from './picture.ts';
import { arrayTypeOf, createSamples, samplesInPlane } from './samples.ts';

export type LayoutSketch = Pick<Layout, 'width' | 'height'> & Partial<Layout>;

/**
 * A picture that has no file. What `sketch` leaves out is taken from the planes; planes that come
 * from a function need `planeCount` or `axes`.
 */
export function createPicture(
  sketch: LayoutSketch,
  planes: readonly Samples[] | ((index: number) => Samples),
  metadata: Partial<Metadata> = {},
): Picture {
  const planeAt = typeof planes === 'function' ? planes : (index: number) => planes[index];
  const first = planeAt(0);
  const samplesPerPixel = first.length / (sketch.width * sketch.height);
  const planeCount =
    typeof planes === 'function'
      ? (sketch.planeCount ?? planeCountOf(sketch.axes ?? []))
      : planes.length;
  const bits = 8 * first.BYTES_PER_ELEMENT;
  const kinds = ['float', 'int', 'uint'] as const;
  const kind = kinds.find((kind) => first instanceof arrayTypeOf({ kind, bits })) ?? 'uint';
  const layout: Layout = {
    format: 'tiff',
    samplesPerPixel,
    colour: samplesPerPixel < 3 ? 'grey' : 'rgb',
    alpha: samplesPerPixel % 2 ? 'none' : 'straight',
    sampleType: { kind, bits },
    minIsWhite: false,
    orientation: 1,
    planeCount,
    axes: plainPages(planeCount),
    ...sketch,
  };
  return {
    path: '',
    series: { index: 0, count: 1 },
    origin: { lossy: false, losses: [], extras: [] },
    layout,
    metadata: { channels: [], ...metadata },
    readPlane(index) {
      const samples = createSamples(layout.sampleType, samplesInPlane(layout));
      samples.set(planeAt(index));
      return Promise.resolve(samples);
    },
    close: () => Promise.resolve(),
  };
}
