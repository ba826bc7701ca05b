import { copyFile, mkdir, readdir, stat } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { coordinatesOf } from '../image/axes.ts';
import type { Order } from '../image/format.ts';
import { isLarge, REGION_SIDE } from '../image/region-size.ts';
import { explaining } from '../io/problems.ts';
import type { ArraySpec } from './array-metadata.ts';
import { compressorOf } from './compressors.ts';
import { type Node, readDocument } from './nodes.ts';
import type { ZarrParts } from './read.ts';
import { type StorePlan, writeDocument } from './store-plan.ts';

const CHUNK_SIDE = 1024;

/** As it was stored, but that no file of a large plane is wider than a region. */
function specFor(spec: ArraySpec): ArraySpec {
  const compression = compressorOf(spec.compression?.name)?.encode && spec.compression;
  const [height, width] = spec.shape.slice(-2);
  if (!isLarge({ width, height })) return { ...spec, compression };
  const isSide = (axis: number): boolean => axis >= spec.shape.length - 2;
  const chunk = spec.chunk.map((size, axis) =>
    isSide(axis) && size > REGION_SIDE ? CHUNK_SIDE : size,
  );
  const shard = spec.shard?.map((size, axis) =>
    isSide(axis) && size > REGION_SIDE ? Math.floor(REGION_SIDE / chunk[axis]) * chunk[axis] : size,
  );
  return { ...spec, compression, chunk, shard };
}

/** Labels, tables and metadata: all under `node` but the pyramid's own arrays. */
async function copyTheRest(
  node: Node,
  to: string,
  order: Order<ZarrParts> & { parts: ZarrParts },
): Promise<void> {
  const { parts, warn, signal } = order;
  const from = join(node.root, node.path);
  const isLevel = parts.levels.some((level) => level.node.path === node.path);
  await mkdir(to, { recursive: true });
  const entries = await explaining(from, 'read', () => readdir(from, { withFileTypes: true }));
  for (const entry of entries) {
    signal?.throwIfAborted();
    const { name } = entry;
    // Consolidated metadata would still describe the source's arrays.
    if (isLevel ? name !== '.zattrs' : /^\.(zmetadata$|kindred)/.test(name)) continue;
    const path = posix.join(node.path, name);
    const found = entry.isSymbolicLink()
      ? await stat(join(from, name)).catch(() => undefined)
      : entry;
    const isLinkedLevel =
      found?.isDirectory() && parts.levels.some((level) => level.node.path === path);
    if (entry.isDirectory() || isLinkedLevel) {
      await copyTheRest({ ...node, path }, join(to, name), order);
    } else if (!found?.isFile()) {
      warn(`${path} is a link to a folder, or no ordinary file, and was not copied.`);
    } else if (
      name === 'zarr.json' &&
      `${parts.image.path}/`.startsWith(node.path && `${node.path}/`)
    ) {
      await writeDocument(to, name, {
        ...(await readDocument(node, name)),
        consolidated_metadata: undefined,
      });
    } else {
      await copyFile(join(from, name), join(to, name));
    }
  }
}

/** The same store, in the same version, with the same chunks and compression. */
export function planReplica(order: Order<ZarrParts>, parts: ZarrParts): StorePlan {
  const { top, levels } = parts;
  const axes = levels[0].spec.shape
    .slice(0, -2)
    .map((size) => ({ name: 'other', size }) as const)
    .reverse();
  return {
    levels: levels.map(({ node, spec }) => ({
      path: node.path.slice(top.path ? top.path.length + 1 : 0),
      spec: specFor(spec),
    })),
    placeOf: (index) => coordinatesOf(index, axes).reverse(),
    writeTheRest: (folder) => copyTheRest(top, folder, { ...order, parts }),
  };
}
