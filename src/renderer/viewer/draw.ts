import type { Rect } from '../../protocol/index.ts';
import type { Preview } from './preview.ts';
import { cellsWithin, covers, withPlaceholders, type TileSet } from './tile-sets.ts';

const MOST_PLACEHOLDERS = 3;
const NOTHING_REMOVED = 'rgb(128 128 128)';
const CHEQUER = { size: 8, light: '#a8a8a8', dark: '#858585' };

/** Draws one pane: the original up to `divider`, a share of its width, and `tile set` after that. */
export function drawPane(
  canvas: HTMLCanvasElement,
  preview: Preview,
  { tileSet, divider }: { tileSet: TileSet; divider: number },
): void {
  const { viewport, picture } = preview;
  const { width, height } = viewport.pane;
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  // One of its pixels to one of the screen's, at any density, so that nothing is resampled.
  canvas.style.width = `${width / devicePixelRatio}px`;
  canvas.style.height = `${height / devicePixelRatio}px`;
  const context = canvas.getContext('2d', { colorSpace: tileSet.request.gamut })!;
  context.clearRect(0, 0, width, height);
  const edge = Math.round(divider * width);
  drawSide(context, preview, { tileSet: preview.before, from: 0, to: edge });
  drawSide(context, preview, { tileSet, from: edge, to: width });
  if (picture.info.hasAlpha) drawChequerBehind(context, viewport.place(viewport.visible));
}

function drawSide(
  context: CanvasRenderingContext2D,
  preview: Preview,
  { tileSet, from, to }: { tileSet: TileSet; from: number; to: number },
): void {
  const { viewport, picture } = preview;
  const { visible } = viewport;
  if (from >= to) return;
  context.save();
  context.beginPath();
  context.rect(from, 0, to - from, viewport.pane.height);
  context.clip();
  if (tileSet.request.layer.kind === 'removed') {
    context.fillStyle = NOTHING_REMOVED;
    context.fillRect(...sides(viewport.place(visible)));
  }
  for (const layer of withFallbacks(tileSet, preview).reverse()) {
    // Magnified pixels are crisp squares. Only reductions, and coarse stand-ins, are smoothed.
    context.imageSmoothingEnabled = viewport.zoom < 1 || layer.request.level > 0;
    for (const cell of cellsWithin(layer, visible)) {
      const tile = layer.tiles.get(cell);
      if (!tile) continue;
      const place = viewport.place(cell);
      if (place.x >= to || place.x + place.width <= from) continue;
      if (picture.info.hasAlpha) context.clearRect(...sides(place));
      context.drawImage(tile.bitmap, ...sides(place));
      tile.drawnAt = performance.now();
    }
  }
  context.restore();
}

/** The tile set, and under it whatever is needed to fill its gaps. */
function withFallbacks(tileSet: TileSet, preview: Preview): TileSet[] {
  const { visible } = preview.viewport;
  const pile = withPlaceholders(tileSet, visible, MOST_PLACEHOLDERS);
  const { kind } = tileSet.request.layer;
  if (kind === 'removed' || covers(pile.at(-1)!, visible)) return pile;
  return [
    ...pile,
    ...(kind === 'after' ? withFallbacks(preview.before, preview) : [preview.overview]),
  ];
}

function drawChequerBehind(context: CanvasRenderingContext2D, area: Rect): void {
  const size = Math.round(CHEQUER.size * devicePixelRatio);
  const squares = new OffscreenCanvas(2 * size, 2 * size).getContext('2d')!;
  squares.fillStyle = CHEQUER.light;
  squares.fillRect(0, 0, 2 * size, 2 * size);
  squares.fillStyle = CHEQUER.dark;
  squares.fillRect(0, 0, size, size);
  squares.fillRect(size, size, size, size);
  context.save();
  context.globalCompositeOperation = 'destination-over';
  context.fillStyle = context.createPattern(squares.canvas, 'repeat')!;
  context.fillRect(...sides(area));
  context.restore();
}

function sides({ x, y, width, height }: Rect): [number, number, number, number] {
  return [x, y, width, height];
}
