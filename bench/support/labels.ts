interface Point {
  readonly x: number;
  readonly y: number;
}

interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

/** About the size of a letter, and of a dot with its clearance, in pixels. */
const [LETTER, LINE, DOT] = [7.2, 13, 14];

/** Gives each dot the `start` of its label's baseline: the side where it covers least of the rest. */
export function placeLabels<Dot extends Point & { readonly label: string }>(
  dots: readonly Dot[],
  { right, line }: { readonly right: number; readonly line: readonly Point[] },
): (Dot & { start: Point })[] {
  const taken: Box[] = dots.map(({ x, y }) => ({
    x: x - DOT / 2,
    y: y - DOT / 2,
    width: DOT,
    height: DOT,
  }));
  taken.push(...boxesAlong(line));
  const covered = (box: Box): number => taken.reduce((sum, other) => sum + overlap(box, other), 0);
  return dots.map((dot) => {
    const width = LETTER * dot.label.length;
    const sides = [
      { x: dot.x + DOT / 2, y: dot.y - LINE / 2 },
      { x: dot.x - DOT / 2 - width, y: dot.y - LINE / 2 },
      { x: dot.x - width / 2, y: dot.y - DOT / 2 - LINE },
      { x: dot.x - width / 2, y: dot.y + DOT / 2 },
    ];
    const [box] = sides
      .filter(({ x }) => x + width <= right)
      .map((corner) => ({ ...corner, width, height: LINE }))
      .sort((a, b) => covered(a) - covered(b));
    taken.push(box);
    return { ...dot, start: { x: box.x, y: box.y + LINE - 2.5 } };
  });
}

function boxesAlong(line: readonly Point[]): Box[] {
  return line.slice(1).flatMap((to, index) => {
    const from = line[index];
    const count = Math.ceil(Math.hypot(to.x - from.x, to.y - from.y) / 2);
    return Array.from({ length: count }, (_, at) => ({
      x: from.x + ((to.x - from.x) * at) / count,
      y: from.y + ((to.y - from.y) * at) / count,
      width: 2,
      height: 2,
    }));
  });
}

function overlap(a: Box, b: Box): number {
  const across = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  const down = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
  return Math.round(Math.max(across, 0) * Math.max(down, 0));
}
