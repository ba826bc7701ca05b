import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { openPicture } from '../../src/formats/index.ts';
import { kindred } from '../cli/support.ts';
import { filesIn, paint, scratch, writePlanes } from '../engine/support.ts';
import { maskOf } from './support.ts';

const size = { width: 24, height: 20 };

async function folderWithPicture() {
  const folder = scratch();
  const plane = paint({ ...size, type: Uint16Array });
  await writePlanes(join(folder, 'a.tif'), size, [plane], { description: 'Slide 4' });
  await writePlanes(join(folder, 'mask.png'), size, [maskOf(size, (x) => x === 9)]);
  return folder;
}

describe('kindred repair', () => {
  it('writes beside the input, keeps its bit depth and metadata, and replaces nothing', async () => {
    const folder = await folderWithPicture();
    const args = ['repair', 'a.tif', '--mask', 'mask.png'];
    expect((await kindred(folder, args)).code).toBe(0);
    const result = await openPicture(join(folder, 'a-denoised.tif'));
    await result.close();
    expect([result.layout.sampleType.bits, result.metadata.description]).toEqual([16, 'Slide 4']);
    expect(await kindred(folder, args)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('already exists'),
    });
  });

  it.each([
    [[], 2, 'Say what to repair'],
    [['--jpeg', '--mask', 'mask.png'], 2, 'cannot be used with'],
    [['--blur', 'box:3', '--method', 'strollr'], 2, 'cannot be used with'],
    [['--blur', 'gaussian:wide'], 2, 'gaussian:wide: σ must be'],
    [['--blur', 'disc:3'], 1, 'disc:3: there is no such file. A kernel is'],
    [['--mask', 'lost.png'], 1, 'lost.png: there is no such file'],
    [['--jpeg'], 1, 'a.tif: this is not a JPEG'],
  ])('refuses %j', async (flags, code, message) => {
    const folder = await folderWithPicture();
    const outcome = await kindred(folder, ['repair', 'a.tif', ...flags]);
    expect(outcome).toMatchObject({ code, stderr: expect.stringContaining(message) });
    expect(filesIn(folder)).toEqual(['a.tif', 'mask.png']);
  });
});
