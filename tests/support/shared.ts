import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** Public test pictures live beside the repository, not in it. */
export const sharedData = fileURLToPath(new URL('../../../shared/data', import.meta.url));

/** For `it.skipIf`. In CI nothing is skipped, so missing data fails there. */
export const lacksSharedData = !process.env.CI && !existsSync(sharedData);
