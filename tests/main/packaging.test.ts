// Neither Windows nor the AppImage's tools are on the machines that test, so these read the files.
import { readFileSync } from 'node:fs';
import { getConfig, validateConfiguration } from 'app-builder-lib/out/util/config/config.js';
import { expect, it } from 'vitest';
import { PICTURE_EXTENSIONS } from '../../src/formats/index.ts';

it('builds the AppImage on a runtime that needs no FUSE 2', async () => {
  const config = await getConfig(process.cwd(), null, null);
  await validateConfiguration(config, { isEnabled: false });
  expect(config.toolsets.appimage).toMatch(/^[1-9]/);
});

it('has the Windows console read UTF-8 while the command runs, and no longer', () => {
  expect(readFileSync('packaging/bin/kindred.cmd', 'utf8')).toMatch(
    /chcp.com 65001 <nul.*\s+.*Kindred.exe.*\s+set "exit_code=%errorlevel%"\s+.*chcp.com %code_page% <nul.*\s+exit \/b %exit_code%/,
  );
});

it('offers to open every extension that Kindred reads, on macOS and Windows', async () => {
  const extensions = [...new Set(PICTURE_EXTENSIONS)].map((extension) => extension.slice(1)).sort();
  const { mac } = await getConfig(process.cwd(), null, null);
  expect(mac.fileAssociations.flatMap(({ ext }) => ext).sort()).toEqual(extensions);
  const offers = readFileSync('packaging/installer.nsh', 'utf8').matchAll(/\$\{ACTION\} (\w+)/g);
  expect([...offers].map(([, extension]) => extension).sort()).toEqual(extensions);
});
