// Draws the pictures in assets/. Run it with `node assets/source/make.js`.
import { writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { photograph } from './camera.js';
import { drawIcon } from './icon.js';
import { HEIGHT, renderHarbour, WIDTH } from './light.js';

const asset = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));

const icon = drawIcon();
await writeFile(asset('icon.svg'), icon);
await sharp(Buffer.from(icon)).png().toFile(asset('icon.png'));

const size = { width: WIDTH, height: HEIGHT };
const sample = sharp(photograph(await renderHarbour(), size), { raw: { ...size, channels: 3 } });
await sample.clone().jpeg({ quality: 94, chromaSubsampling: '4:4:4' }).toFile(asset('sample.jpg'));
await sample
  .resize(544, 280, { position: 'top' })
  .jpeg({ quality: 82 })
  .toFile(asset('sample-card.jpg'));
