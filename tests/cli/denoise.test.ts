import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { METHODS } from '../../src/core/methods/registry.ts';
import {
  distance,
  filesIn,
  paint,
  put,
  readPlanes,
  scratch,
  writeNoisy,
} from '../engine/support.ts';
import { CLI, contentsOf, kindred, PATIENTLY, start, startKindred } from './support.ts';

const size = { width: 128, height: 128 };
const ONE_LINE = /^[^\n]+\n$/;
const isWindows = process.platform === 'win32';

async function folderWithPicture(picture = size, name = 'a.tif') {
  const folder = scratch();
  await writeNoisy(join(folder, name), picture);
  return folder;
}

describe('kindred denoise', () => {
  it('cleans a picture with no option, beside it, in any folder', async () => {
    const name = 'cañón 細胞 #1 50%/a';
    const folder = await folderWithPicture(size, `${name}.png`);
    expect(await kindred(folder, ['denoise', `${name}.png`])).toMatchObject({
      code: 0,
      stdout: '',
    });
    const [result] = await readPlanes(join(folder, `${name}-denoised.png`));
    expect(distance(result, paint({ ...size, sigma: 0 }))).toBeLessThan(4);
  });

  it('converts by the extension of -o, and takes any other name for a folder', async () => {
    const folder = await folderWithPicture();
    for (const output of ['new/b.png', 'out', 'v1.2', 'c.png/']) {
      await kindred(folder, ['denoise', 'a.tif', '--strength', '0', '-o', output]);
    }
    const expected = ['a.tif', 'c.png/a.tif', 'new/b.png', 'out/a.tif', 'v1.2/a.tif'];
    expect(filesIn(folder)).toEqual(expected);
    expect(readFileSync(join(folder, 'new/b.png'), 'latin1').slice(1, 4)).toBe('PNG');
  });

  it('replaces a file only with --overwrite', async () => {
    const folder = await folderWithPicture();
    const output = put(join(folder, 'a-denoised.tif'), 'precious');
    const refusal = await kindred(folder, ['denoise', 'a.tif']);
    expect(refusal.code).toBe(1);
    expect(refusal.stderr).toMatch(/^a-denoised\.tif: .*exists.*\n$/);
    expect(readFileSync(output, 'utf8')).toBe('precious');
    expect((await kindred(folder, ['denoise', 'a.tif', '--overwrite'])).code).toBe(0);
    expect(await readPlanes(output)).toHaveLength(1);
  });

  it('says when the noise cannot be measured, and changes nothing', async () => {
    const folder = await folderWithPicture({ level: () => 9, sigma: 0 });
    const { code, stderr } = await kindred(folder, ['denoise', 'a.tif', '-o', 'b.tif']);
    expect([code, stderr]).toEqual([0, expect.stringMatching(/a\.tif: .*could not be measured/)]);
    expect(await readPlanes(join(folder, 'b.tif'))).toEqual(
      await readPlanes(join(folder, 'a.tif')),
    );
  });

  it('lets typed options override a recipe, and reports them all', async () => {
    const folder = await folderWithPicture({ width: 20, height: 20 });
    const { id, options } = METHODS.find(({ kind }) => kind === 'published');
    const [name, { min }] = Object.entries(options)[0];
    const settings = { method: id, strength: 0.5, grain: 0.25, hotPixels: true };
    put(join(folder, 'r.json'), JSON.stringify({ version: 1, settings }));
    const typed = `--recipe r.json --sigma 9 --strength 1.5 --no-hot-pixels --option ${name}=${min}`;
    const { stdout } = await kindred(folder, ['denoise', 'a.tif', '--json', ...typed.split(' ')]);
    expect(JSON.parse(stdout)).toMatchObject([
      {
        input: 'a.tif',
        output: 'a-denoised.tif',
        status: 'done',
        settings: {
          ...settings,
          sigma: 9,
          strength: 1.5,
          hotPixels: false,
          options: { [name]: min },
        },
        noise: [{ version: 1 }],
        seconds: expect.any(Number),
        version: expect.stringMatching(/^\d+\.\d+\.\d+/),
        reportVersion: 1,
      },
    ]);
  });

  it.skipIf(isWindows).each(['SIGINT', 'SIGTERM'])('leaves nothing after %s', async (signal) => {
    const folder = await folderWithPicture({ width: 1000, height: 500 });
    const { child, ended } = startKindred(folder, ['denoise', 'a.tif', '--method', 'kwfm']);
    await vi.waitUntil(() => filesIn(folder).length > 1, PATIENTLY);
    child.kill(signal);
    expect((await ended).code).toBe(130);
    expect(filesIn(folder)).toEqual(['a.tif']);
  });

  it.runIf(process.platform === 'linux')('draws its progress on a terminal', async () => {
    const cwd = await folderWithPicture({ width: 600, height: 500 });
    const env = { NODE: process.execPath, CLI, TERM: 'xterm', SHELL: '/bin/sh' };
    const command = '"$NODE" "$CLI" denoise a.tif --method kwfm';
    const { child, seen, ended } = start('script', ['-qc', command, '/dev/null'], { cwd, env });
    await vi.waitFor(() => expect(seen.stdout).toMatch(/[█░]{24} +\d+% +\d.* left/), PATIENTLY);
    child.kill();
    await ended;
  });
});

describe('bad input', () => {
  it.each([
    ['missing.tif', /no such file|does not exist/],
    ['empty.tif', /empty/],
    ['cut.tif', /ends/],
    ['text.png', /not an image that Kindred reads/],
    ['nothing', /no pictures/],
    ['z*.tif', /nothing matches/],
  ])('%s gets one line and exit code 1', async (name, cause) => {
    const folder = await folderWithPicture();
    put(join(folder, 'empty.tif'));
    put(join(folder, 'cut.tif'), readFileSync(join(folder, 'a.tif')).subarray(0, 9000));
    put(join(folder, 'text.png'), 'Dear diary, today I took no pictures.');
    put(join(folder, 'nothing', 'notes.txt'));
    const before = contentsOf(folder);
    const { code, stderr } = await kindred(folder, ['denoise', name]);
    expect([code, stderr.split(': ')[0]]).toEqual([1, name]);
    expect(stderr).toMatch(ONE_LINE);
    expect(stderr.slice(name.length)).toMatch(cause);
    expect(contentsOf(folder)).toEqual(before);
  });

  it('keeps a name with control characters to one harmless line', async () => {
    const { stderr } = await kindred(scratch(), ['denoise', 'a\n\x1b[2J.tif']);
    expect(stderr).toMatch(/^a\\x0a\\x1b\[2J\.tif: [^\n]+\n$/);
  });

  it.each([
    ['denoise', /Name a file/],
    ['denoize a.tif', /no such command/],
    ['denoise a.tif --strenght 1', /--strenght.*--strength/],
    ['denoise a.tif --strength 3', /--strength.*from 0 to 2/],
    ['denoise a.tif --grain 0,5', /with a point/],
    ['denoise a.tif --sigma=', /--sigma/],
    ['denoise a.tif --threads 0', /--threads/],
    ['denoise a.tif --shard 0/2', /--shard/],
    ['denoise a.tif --preset quick', /balanced/],
    ['denoise a.tif --method magic', /no method "magic"/],
    ['denoise a.tif --preset balanced --method kwfm', /cannot be used with/],
    ['denoise a.tif --option magic=1', /no option "magic"/],
    ['denoise a.tif --recipe gone.json', /^gone\.json: /],
    ['denoise --list gone.txt', /^gone\.txt: /],
    ['denoise a.tif -o a.bmp', /^a\.bmp: .*\.tif/],
    ['denoise a.tif b.tif -o c.tif', /Name a folder/],
    ['denoise a.tif x/a.tif -o out', /would both be saved/],
    ['denoise a.tif -o a.tif/sub', /nothing can be written there/],
    ['denoise a.tif -o --overwrite', /-o needs a value/],
    ['denoise --list a.tif', /not a list/],
    ['repair b.tif --mask a.tif -o a.tif --overwrite', /which the job reads/],
    ['denoise a.tif -o . --resume', /cannot tell an original/],
  ])('"%s" gets one line and exit code 2', async (line, cause) => {
    const folder = await folderWithPicture({});
    const { code, stdout, stderr } = await kindred(folder, line.split(' '));
    expect([code, stdout, stderr]).toEqual([2, '', expect.stringMatching(cause)]);
    expect(stderr).toMatch(ONE_LINE);
    expect(filesIn(folder)).toEqual(['a.tif']);
  });
});
