import type { RepairChoice } from '../../protocol/index.ts';
import { client } from './connection.ts';
import { setRepair, useHistories } from './editing.ts';
import { usePicture } from './picture.ts';
import { currentItem } from './workbench.ts';

/** Each fault that can be repaired, and how its repair starts out. */
export const FAULTS = {
  mask: { title: 'Missing pixels', repair: { kind: 'mask', method: 'spg-sc' } },
  gaussian: { title: 'Gaussian blur', repair: { kind: 'gaussian', size: 1 } },
  box: { title: 'Box blur', repair: { kind: 'box', size: 3 } },
  kernel: { title: 'Measured blur', repair: { kind: 'kernel' } },
  jpeg: { title: 'JPEG blocks', repair: { kind: 'jpeg' } },
} as const satisfies Record<RepairChoice['kind'], { title: string; repair: RepairChoice }>;

/** Takes up the picture's last repair of this kind, or of any. Failing that, the likeliest. */
export function startRepairing(kind?: RepairChoice['kind']): void {
  const item = currentItem();
  if (!item) return;
  const { past = [] } = useHistories.getState()[item.id] ?? {};
  const last = [...past, item.recipe].findLast(
    ({ repair }) => repair && repair.kind === (kind ?? repair.kind),
  );
  const isJpeg = usePicture.getState().picture?.info.kind.endsWith('JPEG');
  setRepair(last?.repair ?? FAULTS[kind ?? (isJpeg ? 'jpeg' : 'mask')].repair);
}

export async function chooseFile(
  repair: RepairChoice & { kind: 'mask' | 'kernel' },
): Promise<void> {
  const file = await client.ask('attach', { kind: repair.kind });
  if (file) setRepair({ ...repair, file });
}
