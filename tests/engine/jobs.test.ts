import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { settingOptions } from '../../src/cli/settings.ts';
import { forTerminal } from '../../src/cli/wording.ts';
import {
  chooseRecipe,
  JOB_COMMANDS,
  loadRecipe,
  parametersOf,
  saveRecipe,
} from '../../src/engine/index.ts';
import { JOBS } from '../../src/engine/jobs/registry.ts';
import { NO_AXIS, SlabGrid } from '../../src/engine/tiling/slab-grid.ts';
import { tileGrid } from '../../src/engine/tiling/tiles.ts';
import { forWindow } from '../../src/protocol/index.ts';
import { kindred, start } from '../cli/support.ts';
import { put, readPlanes, scratch, startEngine, writeNoisy, writePlanes } from './support.ts';

const API = new URL('../../dist/api.js', import.meta.url).href;
const choose = (command, values, recipe = undefined) =>
  chooseRecipe(command, { values, recipe, spell: ({ name }) => name });

it('lets a job make one result, of another size and sample type, from several inputs', async () => {
  JOBS.push({
    id: 'beside',
    suffix: '-beside',
    combinesInputs: true,
    settings: {},
    async prepare({ source, others }) {
      const layout = { ...source.layout, width: 4, sampleType: { kind: 'float', bits: 32 } };
      const rows = await Promise.all([source, ...others].map((each) => each.readPlane(0)));
      return {
        layout,
        tiles: tileGrid(layout),
        slabs: new SlabGrid(layout, NO_AXIS, 0),
        findings: async () => ({ settings: {}, warnings: [] }),
        async prepare(_, newPlane) {
          const target = newPlane();
          target.set(rows.flatMap((row) => [...row].map((value) => value / 2)));
          return { targets: [target] };
        },
      };
    },
  });
  onTestFinished(() => void JOBS.pop());
  const folder = scratch();
  const row = (name, ...values) =>
    writePlanes(join(folder, name), { width: 2, height: 1 }, [Uint8Array.from(values)]);
  const item = {
    input: await row('a.tif', 1, 2),
    others: [await row('b.png', 3, 4)],
    output: join(folder, 'c.tif'),
  };
  const report = await startEngine()
    .createBatch()
    .add({ ...item, recipe: { job: 'beside', settings: {} } });
  expect(report).toMatchObject({ job: 'beside', status: 'done' });
  expect(await readPlanes(item.output)).toEqual([Float32Array.of(0.5, 1, 1.5, 2)]);
});

describe.each(JOB_COMMANDS)('every setting of $name', ({ name }) => {
  it("is an option, and is in the API's declarations", () => {
    const declared = readFileSync(
      fileURLToPath(new URL('../../src/api/kindred.d.ts', import.meta.url)),
      'utf8',
    );
    const options = settingOptions(name).map((option) => option.attributeName());
    for (const { name: setting, spec } of parametersOf(name)) {
      expect(options).toContain(spec.flag ?? setting);
      expect(declared, `kindred.d.ts lacks ${setting}`).toContain(
        `readonly ${spec.apiName ?? setting}?:`,
      );
    }
  });
});

describe('a repair', () => {
  it('gives the same file by its options, by a recipe and through the API, and reports', async () => {
    const folder = scratch();
    const size = { width: 20, height: 16 };
    await writeNoisy(join(folder, 'a.tif'), size);
    const mask = await writePlanes(join(folder, 'r/m.png'), size, [
      new Uint8Array(320).fill(1, 90, 93),
    ]);
    await saveRecipe(join(folder, 'r/r.json'), await choose('repair', { mask, method: 'strollr' }));
    expect(JSON.parse(readFileSync(join(folder, 'r/r.json'), 'utf8'))).toMatchObject({
      job: 'inpaint',
      settings: { mask: 'm.png' },
    });
    const { stdout } = await kindred(
      folder,
      'repair a.tif --recipe r/r.json --threads 1 --json'.split(' '),
    );
    expect(JSON.parse(stdout)).toMatchObject([
      { job: 'inpaint', status: 'done', settings: { mask, method: 'strollr' } },
    ]);
    const { repairFile } = await import(API);
    const output = join(folder, 'api.tif');
    await repairFile(join(folder, 'a.tif'), { mask, method: 'strollr', output, threads: 1 });
    expect(await readPlanes(output)).toEqual(await readPlanes(join(folder, 'a-denoised.tif')));
    expect(await readPlanes(output)).not.toEqual(await readPlanes(join(folder, 'a.tif')));
  });

  it.each([
    ['denoise', {}, /recipe to deblur, not to denoise\. Use it with "repair"/],
    ['repair', { jpeg: true }, /recipe to deblur, not to deblock/],
    ['repair', { method: 'strollr' }, /method cannot be used with a recipe to deblur/],
  ])("'s recipe is refused by %s with %j", async (command, values, cause) => {
    const text = JSON.stringify({ version: 1, job: 'deblur', settings: { blur: 'box:3' } });
    const path = put(join(scratch(), 'r.json'), text);
    expect((await loadRecipe(path)).settings.blur).toBe('box:3');
    await expect(choose(command, values, path)).rejects.toThrow(cause);
  });
});

it('words one piece of advice for the terminal and for the window', () => {
  const advice = { purpose: 'To remove them', setting: 'hotPixels', value: true };
  expect([forTerminal, forWindow].map((word) => word({ text: 'Specks.', advice }))).toEqual([
    'Specks. To remove them, use --hot-pixels.',
    'Specks. To remove them, turn on “Remove hot pixels”.',
  ]);
});

it("leaves V8's flags as a script had them, and gives it the command line's result", async () => {
  const folder = scratch();
  await writeNoisy(join(folder, 'a.tif'), { type: Float32Array });
  const script = `
    import v8 from 'node:v8';
    import vm from 'node:vm';
    const flags = () => [v8.cachedDataVersionTag(), vm.runInNewContext('typeof gc')].join();
    const before = flags();
    const { denoiseFile, denoisePlanes } = await import(${JSON.stringify(API)});
    await denoiseFile('a.tif', { output: 'api.tif', sigma: 12, threads: 1 });
    // Enough planes for garbage to be collected.
    const planes = Array(4).fill(new Float32Array(2 ** 21));
    await denoisePlanes({ width: 2048, height: 1024, planes }, { strength: 0, threads: 1 });
    console.log(flags() === before);`;
  const { stdout } = await start(process.execPath, [put(join(folder, 's.mjs'), script)], {
    cwd: folder,
  }).ended;
  expect(stdout).toBe('true\n');
  await kindred(folder, 'denoise a.tif --sigma 12 --threads 1'.split(' '));
  expect(await readPlanes(join(folder, 'api.tif'))).toEqual(
    await readPlanes(join(folder, 'a-denoised.tif')),
  );
});
