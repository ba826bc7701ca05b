import { DarkFrames, type DarkMaps } from '../../core/denoise/microscope/dark.ts';
import { KindredError } from '../../core/errors.ts';
import { type Layout, openPicture, type Picture } from '../../formats/index.ts';
import { AsyncCache } from '../cache.ts';
import { versionOf } from '../files/version.ts';
import { bandsOf, FloatView } from '../tiling/samples.ts';
import { channelAxis, planeOfChannel } from '../tiling/slab-grid.ts';

/** What a stack of dark frames shows of a camera. The maps are in shared memory. */
export interface Dark {
  /** The same for as long as the file is. */
  readonly key: string;
  readonly path: string;
  readonly layout: Layout;
  /** For each step of the `c` axis, each band, and each channel of that. */
  readonly maps: readonly (readonly (readonly DarkMaps[])[])[];
}

const cache = new AsyncCache<string, Dark>(1);

export async function loadDark(path: string): Promise<Dark> {
  const key = JSON.stringify([path, await versionOf(path)]);
  return cache.get(key, async () => {
    const picture = await openPicture(path);
    try {
      const maps = [];
      for (let step = 0; step < channelAxis(picture.layout).size; step++) {
        maps.push(await readChannel(picture, step));
      }
      return { key, path, layout: picture.layout, maps };
    } finally {
      await picture.close();
    }
  });
}

async function readChannel(picture: Picture, step: number): Promise<DarkMaps[][]> {
  const { layout } = picture;
  const { width, height } = layout;
  const axis = channelAxis(layout);
  const shared = (length: number): Float32Array =>
    new Float32Array(new SharedArrayBuffer(4 * length));
  const bands = bandsOf(layout).map((band) => ({
    view: new FloatView(layout, band),
    sums: band.map(() => new DarkFrames({ width, height }, shared)),
  }));
  for (let frame = 0; frame < layout.planeCount / axis.size; frame++) {
    const samples = await picture.readPlane(planeOfChannel(axis, step, frame));
    for (const { view, sums } of bands) {
      const { channels } = view.read([samples], { x: 0, y: 0, width, height });
      sums.forEach((sum, channel) => sum.add(channels[channel]));
    }
  }
  return bands.map(({ sums }) => sums.map((sum) => sum.finish()));
}

/** The maps of each band at one step of an image's `c` axis. One camera may serve every step. */
export function darkOf({ maps }: Dark, step: number): Dark['maps'][number] {
  return maps[step % maps.length];
}

export function checkDark(dark: Dark, image: { path: string; layout: Layout }): void {
  const sizeOf = ({ width, height }: Layout): string => `${width}×${height}`;
  const bandsIn = (layout: Layout): string => JSON.stringify(bandsOf(layout));
  const refuse = (problem: string): never => {
    throw new KindredError(
      `${image.path}: the dark frames in ${dark.path} ${problem}. ` +
        'Record them with the same camera, region, binning and exposure.',
    );
  };
  const { layout } = image;
  if (sizeOf(dark.layout) !== sizeOf(layout)) {
    refuse(`are ${sizeOf(dark.layout)}, and the image is ${sizeOf(layout)}`);
  }
  const suitsSteps = [1, channelAxis(layout).size].includes(dark.maps.length);
  if (!suitsSteps || bandsIn(dark.layout) !== bandsIn(layout))
    refuse('have other channels than the image');
}
