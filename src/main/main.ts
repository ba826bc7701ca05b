import { fileURLToPath } from 'node:url';
import { launch } from './launch.ts';

// In the installed app this file is in an archive, and the rest of its folder lies beside that.
const bundleFolder = new URL('.', import.meta.url).href.replace(
  /\/app\.asar\/dist\/$/,
  '/app.asar.unpacked/dist/',
);

launch({ bundleFolder: fileURLToPath(bundleFolder), argv: process.argv });
