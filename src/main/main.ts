import { fileURLToPath } from 'node:url';
import { launch } from './launch.ts';

launch({ bundleFolder: fileURLToPath(new URL('.', import.meta.url)), argv: process.argv });
