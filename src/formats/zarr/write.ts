import { join } from 'node:path';
import type { FolderEncoder, Order } from '../image/format.ts';
import type { Samples } from '../image/picture.ts';
import { arrayTypeOf } from '../image/samples.ts';
import type { AtomicFolder } from '../io/atomic-folder.ts';
import { describeArray } from './array-metadata.ts';
import { openArray } from './array.ts';
import { layerOf, layersOf, regionsOf } from './division.ts';
import { Layer } from './layers.ts';
import { planNewStore } from './new-store.ts';
import { writeLevel } from './pyramid.ts';
import type { ZarrParts } from './read.ts';
import { planReplica } from './replica.ts';
import { writeDocument } from './store-plan.ts';

function oneOfEach(samples: Samples, sample: number, { layout }: Order): Samples {
  const { samplesPerPixel, sampleType } = layout;
  if (samplesPerPixel === 1) return samples;
  const channel = new (arrayTypeOf(sampleType))(samples.length / samplesPerPixel);
  for (let at = 0; at < channel.length; at++) channel[at] = samples[at * samplesPerPixel + sample];
  return channel;
}

/** The full size is written as it comes. The rest of the pyramid is made from it at the end. */
export function encodeZarr(folder: AtomicFolder, order: Order<ZarrParts>): FolderEncoder {
  const { layout, origin, signal } = order;
  const plan = origin.parts ? planReplica(order, origin.parts) : planNewStore(order);
  const targets = plan.levels.map(({ path, spec }) => ({
    folder: join(folder.content, path),
    spec,
    signal,
  }));
  const unfinished = new Map<string, Layer>();
  return {
    regions: regionsOf(plan, layout),
    layers: layersOf(plan, layout),
    async writeRegion(index, region, samples) {
      for (let sample = 0; sample < layout.samplesPerPixel; sample++) {
        const cell = layerOf(plan, index, sample);
        const key = [...cell, region.y, region.x].join();
        const layer = unfinished.get(key) ?? new Layer(targets[0], cell, region, folder.scratch);
        unfinished.set(key, layer);
        if (await layer.add(plan.placeOf(index, sample), oneOfEach(samples, sample, order)))
          unfinished.delete(key);
      }
    },
    async finish() {
      await plan.writeTheRest(folder.content);
      for (const target of targets)
        await writeDocument(target.folder, ...describeArray(target.spec));
      for (const [above, target] of targets.slice(1).entries()) {
        const { path, spec } = plan.levels[above];
        await writeLevel(
          await openArray({ root: folder.content, path, version: spec.version }),
          target,
        );
      }
    },
  };
}
