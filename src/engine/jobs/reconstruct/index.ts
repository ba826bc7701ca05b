import { KindredError } from '../../../core/errors.ts';
import type { SettingSpecs, ValuesOf } from '../../../core/settings/spec.ts';
import { type Layout, openKSpace } from '../../../formats/index.ts';
import type { Source } from '../../sources/source.ts';
import { NO_AXIS, SlabGrid } from '../../tiling/slab-grid.ts';
import { tasksIn } from '../../workers/task.ts';
import type { Job } from '../job.ts';
import type * as Tasks from './tasks.ts';

const tasks = tasksIn<typeof Tasks>('jobs/reconstruct');

/** Every sample of k-space bears on every pixel, so a slice cannot be cut into tiles. */
const SIDES = { least: 16, most: 1024 };

const SETTINGS = {
  method: {
    kind: 'choice',
    choices: [
      { id: 'strollr', title: 'STROLLR' },
      { id: 'frist', title: 'FRIST' },
    ],
    default: 'strollr',
    argument: 'id',
    title: 'Method',
    help: 'what to assume of the image',
  },
} as const satisfies SettingSpecs;

export const reconstruct: Job<ValuesOf<typeof SETTINGS>> = {
  id: 'reconstruct',
  command: {
    name: 'reconstruct',
    summary: 'make an MRI image from part of its k-space',
    description:
      'Make an MRI image from part of its k-space: a complex .npy array that holds the centred, ' +
      'orthonormal FFT, with zeros where it was not sampled.',
    examples: ['kindred reconstruct k-space.npy -o slice.tif'],
  },
  suffix: '-reconstructed',
  settings: SETTINGS,
  open: openKSpace,
  prepare({ source, recipe: { settings } }) {
    checkSlices(source);
    const { path } = source;
    const sampleType = { kind: 'float', bits: 32 } as const;
    const layout: Layout = {
      ...source.layout,
      samplesPerPixel: 1,
      colour: 'grey',
      alpha: 'none',
      sampleType,
    };
    return Promise.resolve({
      layout,
      tiles: [{ x: 0, y: 0, width: layout.width, height: layout.height }],
      slabs: new SlabGrid(layout, NO_AXIS, 0),
      findings: () => Promise.resolve({ settings, warnings: [] }),
      async prepare({ own: [index] }, newPlane) {
        const slice = { kSpace: await source.readInPassing(index), target: newPlane() };
        return {
          targets: [slice.target],
          runTile: (lease, part) =>
            lease.run(tasks.reconstructSlice, { ...slice, ...part, ...settings }, path),
        };
      },
    });
  },
};

function checkSlices({ path, layout }: Source): void {
  const { width, height, samplesPerPixel, sampleType } = layout;
  if (samplesPerPixel !== 2 || sampleType.kind !== 'float') {
    throw new KindredError(
      `${path}: k-space must be complex. Give floats with a last axis S of 2: real, imaginary.`,
    );
  }
  if (Math.min(width, height) >= SIDES.least && Math.max(width, height) <= SIDES.most) return;
  throw new KindredError(
    `${path}: its slices are ${width}×${height}, and each side must be from ${SIDES.least} to ` +
      `${SIDES.most}. Put a slice's axes last, and crop a large one about its centre.`,
  );
}
