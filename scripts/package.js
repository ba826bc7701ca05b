// `npm run package -- [options of electron-builder]` builds this system's installers in release/.
import { prepare, runOrExit } from './prepare.js';

prepare();
const builder = 'node_modules/electron-builder/cli.js';
runOrExit(process.execPath, [builder, '--publish=never', ...process.argv.slice(2)]);
