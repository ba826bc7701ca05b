import { Random } from '../../src/core/random.ts';

/** Discs of all sizes that hide each other, on 40…215, as a function of any place and channel. */
export function leaves(seed = 1, side = 400) {
  const random = new Random(seed);
  const cell = 20;
  const cells = new Map();
  for (let count = 0; count < side ** 2 / 90; count++) {
    const [x, y] = [0, 1].map(() => side * random.uniform() - 60);
    const radius = Math.min(3 / Math.sqrt(random.uniform()), 24);
    const level = 55 + 145 * random.uniform();
    const disc = { x, y, radius, levels: [0, 1, 2].map(() => level + 30 * random.uniform() - 15) };
    const span = (at) => [at - radius - 1, at + radius + 1].map((end) => Math.floor(end / cell));
    const [[left, right], [top, bottom]] = [span(x), span(y)];
    for (let v = top; v <= bottom; v++) {
      for (let u = left; u <= right; u++)
        cells.set(1000 * v + u, [...(cells.get(1000 * v + u) ?? []), disc]);
    }
  }
  return (x, y, channel = 0) =>
    (cells.get(1000 * Math.floor(y / cell) + Math.floor(x / cell)) ?? []).reduce((under, disc) => {
      const away = Math.sqrt((x - disc.x) ** 2 + (y - disc.y) ** 2);
      const cover = Math.min(Math.max((disc.radius - away) / 1.5 + 0.5, 0), 1);
      return under + cover * (disc.levels[channel] - under);
    }, 128);
}
