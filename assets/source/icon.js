import { randomLcg } from 'd3-random';

const RADIUS = 270;
const SPACING = 45;

/** A disc of scattered grains on the left, which has become whole on the right. */
export function drawIcon() {
  const random = randomLcg(7);
  const grains = [];
  for (let x = -SPACING / 2; x > -RADIUS; x -= SPACING) {
    for (let y = -5.5 * SPACING; y < RADIUS; y += SPACING) {
      if (Math.hypot(x, y) > RADIUS - 4) continue;
      const size = 20 * (1 + (0.55 * x) / RADIUS) * (1 + ((0.9 * x) / RADIUS) * random());
      grains.push(`<circle cx="${512 + x - 4}" cy="${512 + y}" r="${(size + 1.5).toFixed(1)}"/>`);
    }
  }
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1024 1024">
<linearGradient id="night" x2="0" y2="1"><stop stop-color="#2b3f86"/><stop offset="1" stop-color="#10152e"/></linearGradient>
<linearGradient id="light" gradientUnits="userSpaceOnUse" x2="0" y1="242" y2="782"><stop stop-color="#fff6df"/><stop offset="1" stop-color="#ffb36b"/></linearGradient>
<rect x="100" y="100" width="824" height="824" rx="186" fill="url(#night)"/>
<g fill="url(#light)"><path d="M514 242a270 270 0 0 1 0 540z"/>${grains.join('')}</g>
</svg>
`;
}
