import { describe, expect, it } from 'vitest';
import { runChild } from './support/child.ts';
import { scratchFolder } from './support/files.ts';

const scratch = scratchFolder();

/** Electron links the system's GLib; preloading it into Node has the same effect on sharp. */
const env = { LD_PRELOAD: 'libgobject-2.0.so.0' };
/** Shows what the codecs' processes print. */
const debugged = { ...env, NODE_DEBUG: 'kindred' };
const lacksGlib =
  process.platform !== 'linux' || (!process.env.CI && runChild('', { env }).stderr !== '');

const ROUND_TRIPS = `
  const samples = Uint8Array.from({ length: 16 * 16 * 3 }, (_, at) => 100 + (at % 3));
  for (const extension of ['png', 'jpg', 'webp', 'avif']) {
    const path = ${JSON.stringify(scratch('picture.'))} + extension;
    await formats.writePicture(formats.createPicture({ width: 16, height: 16 }, [samples]), path, { overwrite: true });
    const picture = await formats.openPicture(path);
    console.log((await picture.readPlane(0)).every((value, at) => Math.abs(value - samples[at]) <= 1));
    await picture.close();
  }
  console.log((await formats.toSrgb({ colour: 'cmyk', samples: new Uint16Array(4) }))[0] > 250);`;

describe.skipIf(lacksGlib)("beside the system's GLib", () => {
  it('native sharp clashes, which shows that the imitation works', () => {
    expect(runChild(ROUND_TRIPS, { env: debugged }).stderr).toContain('GLib-GObject');
  });

  it('every format works without a complaint inside Electron', () => {
    const { status, stdout, stderr } = runChild(`process.versions.electron = '45';${ROUND_TRIPS}`, {
      env: debugged,
    });
    expect({ status, stdout, stderr }).toEqual({
      status: 0,
      stdout: 'true\n'.repeat(5),
      stderr: '',
    });
  });
});
