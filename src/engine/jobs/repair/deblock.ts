import { FILE_SETTINGS } from '../../../core/settings/files.ts';
import type { Job } from '../job.ts';
import { readCoding } from './jpeg-coding.ts';
import { planRepair, REPAIR } from './plan.ts';

export const deblock: Job = {
  ...REPAIR,
  id: 'deblock',
  chosenBy: { name: 'jpeg', help: "remove a JPEG's blocks and ringing" },
  settings: FILE_SETTINGS,
  async prepare({ source, recipe: { settings } }) {
    const damage = { kind: 'jpeg', ...(await readCoding(source.picture)) } as const;
    return planRepair(source, [damage], { settings, warnings: [] });
  },
};
