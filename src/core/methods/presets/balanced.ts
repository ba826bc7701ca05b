import { during, type Method } from '../method.ts';
import { dctPilot } from '../steps/dct-pilot.ts';
import { groupWiener } from '../steps/group-wiener.ts';
import { matchGroups } from '../steps/groups.ts';
import { kernelWiener } from '../steps/kernel-wiener.ts';

export const balanced: Method = {
  id: 'balanced',
  kind: 'preset',
  title: 'Balanced',
  summary: "KWFM's two stages, each made cheap. The default.",
  options: {},
  acrossPlanes: true,
  halo: 16,
  frameHalo: 2,
  denoise(noisy, tile) {
    const pilot = dctPilot(noisy, tile, { step: 2, threshold: 2.7 });
    const grouping = { patch: 8, count: 32, window: 24, step: 6, across: { frames: 2, window: 8 } };
    const groups = matchGroups(pilot.slice(0, 1), during(tile, 0.05, 0.2), grouping);
    const settings = { ...grouping, groups, ridge: 0.7 / noisy.length ** 0.5, taper: 0.5 };
    const reference = groupWiener(noisy, pilot, during(tile, 0.2, 0.6), settings);
    return kernelWiener(noisy, reference, during(tile, 0.6, 1), {
      size: 32,
      spread: 9,
      guides: reference.map((raster) => ({ raster, range: 1.2 })),
      shrinkage: 1,
      coverage: 2,
      finestCell: 1,
      referenceWeight: 0.5,
    });
  },
};
