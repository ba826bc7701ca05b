import type { Rect } from '../core/image/planes.ts';
import type { FolderWriter, Order } from './image/format.ts';
import type { PictureWriter, Samples } from './image/picture.ts';
import { checkPlane } from './image/samples.ts';
import { AtomicFolder, type FolderOptions } from './io/atomic-folder.ts';
import { explaining } from './io/problems.ts';
import { isPictureFolder } from './names.ts';

export async function createFolderWriter(
  writer: FolderWriter,
  order: Order,
  path: string,
  options: Omit<FolderOptions, 'isOfFormat'>,
): Promise<Omit<PictureWriter, 'warnings'>> {
  const { layout } = order;
  const { width, height, planeCount } = layout;
  const stop = new AbortController();
  const signal = AbortSignal.any([stop.signal, ...(options.signal ? [options.signal] : [])]);
  const folder = await explaining(path, 'write', () =>
    AtomicFolder.create(path, { ...options, isOfFormat: isPictureFolder }),
  );
  const encoder = writer.encode(folder, { ...order, signal });
  const underWay = new Set<Promise<unknown>>();
  let pixelsLeft = width * height * planeCount;

  function step<T>(work: () => Promise<T>): Promise<T> {
    const doing = explaining(path, 'write', () => {
      signal.throwIfAborted();
      return work();
    }).finally(() => underWay.delete(doing));
    underWay.add(doing);
    return doing;
  }

  const writeRegion = (index: number, region: Rect, samples: Samples): Promise<void> =>
    step(async () => {
      checkPlane(index, samples, { ...layout, width: region.width, height: region.height });
      await folder.prepare();
      await encoder.writeRegion(index, region, samples);
      pixelsLeft -= region.width * region.height;
    });

  return {
    writePlane: (index, samples) => writeRegion(index, { x: 0, y: 0, width, height }, samples),
    division: {
      regions: encoder.regions,
      layers: encoder.layers,
      writeRegion,
      finishedParts: () => folder.finishedParts(),
      markFinished: (part) => step(() => folder.markFinished(part)),
      claim: () => step(() => folder.claim()),
    },
    commit: () =>
      step(async () => {
        if (pixelsLeft > 0 && !options.shareKey) throw new Error('Not every plane was written.');
        await encoder.finish();
        await folder.commit();
      }),
    async discard() {
      stop.abort();
      // A write that is under way would make its folders again.
      await Promise.allSettled(underWay);
      await folder.discard();
    },
  };
}
