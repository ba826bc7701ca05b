import sharp from 'sharp';
import { drawHarbour, HEIGHT, WATERLINE, WIDTH } from './harbour.js';

export { HEIGHT, WIDTH };

const WATER = [0.006, 0.014, 0.032];
const GLOWS = [
  { radius: 4, share: 0.35 },
  { radius: 26, share: 0.4 },
];

/** The scene as linear RGB light: the drawing, the glow of its lamps, and its image in the water. */
export async function renderHarbour() {
  const { scene, ripples } = drawHarbour();
  const drawn = await pixelsOf(sharp(Buffer.from(scene)).blur(0.5));
  const light = Float32Array.from(drawn, (value) => (value / 255) ** 2.2);
  await addGlow(light);
  reflect(light, await pixelsOf(sharp(Buffer.from(ripples))));
  return light;
}

function pixelsOf(image) {
  return image.removeAlpha().raw().toBuffer();
}

async function addGlow(light) {
  const isLamp = (at) => light[at - (at % 3)] > 0.85 && light[at - (at % 3) + 1] > 0.5;
  const lamps = Uint8ClampedArray.from(light, (value, at) => (isLamp(at) ? 255 * value : 0));
  const raw = { width: WIDTH, height: HEIGHT, channels: 3 };
  for (const { radius, share } of GLOWS) {
    const blurred = await sharp(lamps, { raw }).blur(radius).raw().toBuffer();
    blurred.forEach((value, at) => (light[at] += (share * value) / 255));
  }
}

/** Each ripple tilts the mirror. They are wider and stronger towards the camera. */
function reflect(light, ripples) {
  const taps = 7;
  for (let y = WATERLINE; y < HEIGHT; y++) {
    const depth = y - WATERLINE;
    const nearness = depth / (HEIGHT - WATERLINE);
    const row = Math.floor(HEIGHT * 0.999 * nearness ** 0.62);
    const mirror = 0.62 - 0.26 * nearness;
    for (let x = 0; x < WIDTH; x++) {
      const column = Math.floor(WIDTH / 2 + (x - WIDTH / 2) * (1 - 0.6 * nearness));
      const ripple = 3 * (row * WIDTH + column);
      const sideways = (ripples[ripple] / 128 - 1) * (6 + 44 * nearness);
      const upwards = (ripples[ripple + 1] / 128 - 1) * (8 + 130 * nearness);
      const u = Math.round(Math.min(Math.max(x + sideways, 0), WIDTH - 1));
      for (let colour = 0; colour < 3; colour++) {
        let sum = 0;
        for (let tap = 0; tap < taps; tap++) {
          const above = 1.25 * depth + upwards + (tap - 3) * (0.5 + 2 * nearness);
          const v = Math.round(Math.min(WATERLINE - above, WATERLINE - 1));
          sum += light[3 * (v * WIDTH + u) + colour];
        }
        light[3 * (y * WIDTH + x) + colour] = WATER[colour] + (mirror * sum) / taps;
      }
    }
  }
}
