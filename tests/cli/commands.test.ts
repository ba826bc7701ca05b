import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { METHODS } from '../../src/core/methods/registry.ts';
import { paint, put, scratch, writeNoisy, writePlanes } from '../engine/support.ts';
import { lacksSharedData, sharedData } from '../support/shared.ts';
import { kindred, PATIENTLY, startKindred } from './support.ts';

const size = { width: 128, height: 96 };

describe('help', () => {
  it.each(['', 'denoise', 'inspect', 'methods', 'serve', 'slurm'])('for "%s"', async (command) => {
    const { code, stdout } = await kindred(scratch(), `${command} --help`.trim().split(' '));
    expect([code, stdout]).toEqual([0, expect.stringContaining(`Usage: kindred ${command}`)]);
  });
});

describe('kindred methods', () => {
  it('lists the registry', async () => {
    const listed = JSON.parse((await kindred(scratch(), ['methods', '--json'])).stdout);
    expect(listed).toMatchObject(METHODS.map(({ id, title }) => ({ id, title })));
    const { stdout } = await kindred(scratch(), ['methods']);
    for (const { summary } of METHODS) expect(stdout).toContain(summary);
  });

  it("shows a method's paper and options", async () => {
    const { id, paper, options } = METHODS.find((method) => method.paper);
    const { stdout } = await kindred(scratch(), ['methods', id]);
    for (const text of [paper.title, ...Object.keys(options)]) expect(stdout).toContain(text);
  });
});

describe('kindred inspect', () => {
  it('shows the layout, the metadata and the noise of each channel', async () => {
    const folder = scratch();
    const axes = [
      { name: 'c', size: 2 },
      { name: 't', size: 3 },
    ];
    const planes = Array.from({ length: 6 }, (_, seed) =>
      paint({ ...size, seed, type: Uint16Array }),
    );
    const metadata = { dialect: 'imagej', pixelSize: { x: 0.108, y: 0.108, unit: 'µm' } };
    await writePlanes(join(folder, 'a.tif'), { ...size, axes }, planes, metadata);
    const { stdout } = await kindred(folder, ['inspect', 'a.tif']);
    for (const text of ['128 × 96', '16-bit', '2 channels × 3 time points', '0.108', 'channel 2']) {
      expect(stdout).toContain(text);
    }
    const json = JSON.parse((await kindred(folder, ['inspect', 'a.tif', '--json'])).stdout);
    expect(json).toMatchObject({ ...size, axes, planeCount: 6, noise: [{}, {}], reportVersion: 1 });
  });

  it.skipIf(lacksSharedData)('finds no noise in a drawn gradient with lettering', async () => {
    const { stdout } = await kindred(sharedData, ['inspect', 'formats/multi-channel.ome.tif']);
    expect(stdout).toContain('could not be measured');
    expect(stdout).not.toMatch(/σ|stripes/);
  });

  it('saves a recipe that treats another file alike', async () => {
    const folder = scratch();
    await writeNoisy(join(folder, 'a.tif'), size);
    await writeNoisy(join(folder, 'b.tif'), { ...size, sigma: 3 });
    const saving = await kindred(folder, ['inspect', 'a.tif', '--json', '--save-recipe', 'r.json']);
    const using = await kindred(folder, ['denoise', 'b.tif', '--json', '--recipe', 'r.json']);
    expect(JSON.parse(using.stdout)[0].noise).toEqual(JSON.parse(saving.stdout).noise);
  });

  it('names a file that it cannot read', async () => {
    const { code, stderr } = await kindred(scratch(), ['inspect', 'gone.tif']);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^gone\.tif: [^\n]+\n$/)]);
  });
});

describe.runIf(process.platform === 'linux')('the app', () => {
  /** With its path overridden, the `electron` package downloads nothing. */
  function desktopWith(electron) {
    const home = scratch();
    if (electron) chmodSync(put(join(home, 'electron'), `#!/bin/sh\n${electron}\n`), 0o755);
    return { DISPLAY: ':0', ELECTRON_OVERRIDE_DIST_PATH: home, HOME: home, XDG_CONFIG_HOME: home };
  }

  it('opens in Electron, with its files', async () => {
    const folder = scratch();
    const path = await writeNoisy(join(folder, 'a b.tif'));
    const env = {
      ...desktopWith('printf "%s\\n" "$@" "$ELECTRON_RUN_AS_NODE"'),
      ELECTRON_RUN_AS_NODE: '1',
    };
    const { code, stdout } = await kindred(folder, ['a b.tif'], { env });
    const [app, ...rest] = stdout.split('\n');
    expect([code, rest]).toEqual([0, [path, '', '']]);
    expect(JSON.parse(readFileSync(join(app, 'package.json'), 'utf8')).main).toBe('dist/main.js');
  });

  it.each([
    ['when asked', ['serve'], {}, /Open this address/],
    ['without a display', [], { DISPLAY: '', WAYLAND_DISPLAY: '' }, /no display/],
    ["without Electron's binary", [], {}, /binary is not here/],
    ['when Electron fails', [], { electron: 'exit 1' }, /did not start/],
    [
      'with the remedy when AppArmor denies the sandbox',
      [],
      {
        electron: 'echo "[FATAL] The SUID sandbox helper binary was found, but" >&2; kill -TRAP $$',
      },
      /AppArmor[^]*sudo chmod 4755 '\/.+\/chrome-sandbox'/,
    ],
  ])('is served %s', async (_, args, { electron, ...env }, message) => {
    const run = startKindred(scratch(), args, { env: { ...desktopWith(electron), ...env } });
    await vi.waitUntil(() => run.seen.stdout.endsWith('\n'), PATIENTLY);
    expect(run.seen.stdout).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\S+\n$/);
    expect((await fetch(run.seen.stdout.trim())).status).toBe(200);
    run.child.kill('SIGINT');
    expect(await run.ended).toMatchObject({ code: 130, stderr: expect.stringMatching(message) });
  });
});
