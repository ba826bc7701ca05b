import { create } from 'zustand';
import type { DrawnRegion, Stroke } from '../../protocol/index.ts';
import { setRecipe } from './editing.ts';
import { currentItem } from './workbench.ts';

export const WHOLE_IMAGE: DrawnRegion = { strokes: [], brightness: [0, 1] };

interface Brush {
  readonly tool: 'none' | 'paint' | 'erase';
  /** Its width on the screen, whatever the zoom. */
  readonly size: number;
}

export const useBrush = create<Brush>(() => ({ tool: 'none', size: 60 }));

export function changeRegion(changes: Partial<DrawnRegion>): void {
  const recipe = currentItem()?.recipe;
  if (!recipe) return;
  const region = { ...WHOLE_IMAGE, ...recipe.region, ...changes };
  const isWhole = JSON.stringify(region) === JSON.stringify(WHOLE_IMAGE);
  setRecipe({ ...recipe, region: isWhole ? undefined : region });
}

export function addStroke(stroke: Stroke): void {
  changeRegion({ strokes: [...(currentItem()?.recipe.region?.strokes ?? []), stroke] });
}
