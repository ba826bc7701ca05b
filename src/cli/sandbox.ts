import { dirname, join } from 'node:path';

/** What Chromium says before it aborts, with its helper and without. */
const DENIED = /SUID sandbox helper binary was found|No usable sandbox/;

/**
 * Why Electron aborted and what to do, if the system denied it a sandbox. Ubuntu's AppArmor does
 * so from 24.04 on, for any program without a profile (electron/electron#42510).
 */
export function sandboxRemedy(errorOutput: string, binary: string): string[] | undefined {
  if (!DENIED.test(errorOutput)) return undefined;
  const helper = `'${join(dirname(binary), 'chrome-sandbox').replaceAll("'", "'\\''")}'`;
  return [
    'This system denies Electron its sandbox, as AppArmor does on Ubuntu 24.04 and later.',
    'To get the desktop window, install the deb, or run this once and start Kindred again:',
    `  sudo chown root ${helper} && sudo chmod 4755 ${helper}`,
  ];
}
