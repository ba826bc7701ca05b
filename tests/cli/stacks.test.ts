import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { denoiseFile } from '../../dist/api.js';
import { createPicture, findSequences } from '../../src/formats/index.ts';
import { TAG } from '../../src/formats/metadata/tags.ts';
import {
  distance,
  filesIn,
  paint,
  put,
  readPlanes,
  scene,
  scratch,
  writePlanes,
} from '../engine/support.ts';
import { makeCzi } from '../formats/instruments/make-czi.ts';
import { craftTiff, readAll } from '../formats/support/files.ts';
import { lacksSlurm, startCluster } from './cluster.ts';
import { contentsOf, kindred } from './support.ts';

const SIZE = { width: 32, height: 32 };
const QUICKLY = ['--preset', 'fast', '--threads', '1', '--json'];
const FRAMES = 11;
const AXES = [
  { name: 'c', size: 2 },
  { name: 't', size: FRAMES },
];
/** A dim, quiet channel and a bright, noisy one, in turn. */
const PLANES = Array.from({ length: 2 * FRAMES }, (_, at) =>
  paint({
    ...SIZE,
    seed: at,
    type: Uint16Array,
    sigma: at % 2 ? 90 : 6,
    level: (x, y) => scene(4 * x, 4 * y) * (at % 2 ? 12 : 1),
  }),
);

async function denoise(folder, ...args) {
  const { code, stdout, stderr } = await kindred(folder, ['denoise', ...QUICKLY, ...args]);
  return { code, stderr, reports: stdout ? JSON.parse(stdout) : [] };
}

const statusesOf = ({ reports }) => reports.map(({ status }) => status);
const planesIn = async (folder, names) =>
  (await Promise.all(names.map((name) => readPlanes(join(folder, name))))).flat();

let labelled;

/** The result of the labelled stack, which every other way of storing it must give. */
function expected() {
  return (labelled ??= (async () => {
    const folder = scratch();
    await writePlanes(join(folder, 'a.tif'), { ...SIZE, axes: AXES }, PLANES);
    await denoise(folder, 'a.tif');
    const planes = await readPlanes(join(folder, 'a-denoised.tif'));
    expect(distance(planes[1], PLANES[1])).toBeGreaterThan(45);
    return planes;
  })());
}

describe('unlabelled pages', () => {
  it("give the labelled stack's samples with --axes, and keep their channels apart without", async () => {
    const folder = scratch();
    await writePlanes(join(folder, 'a.tif'), SIZE, PLANES);
    expect((await denoise(folder, 'a.tif', '--axes', 't,c=2', '-o', 'declared.tif')).code).toBe(0);
    expect(await readPlanes(join(folder, 'declared.tif'))).toEqual(await expected());
    const [{ noise, warnings }] = (await denoise(folder, 'a.tif')).reports;
    expect([noise.length, warnings[0]]).toEqual([2, expect.stringContaining('take turns')]);
    expect(await denoise(folder, 'a.tif', '--axes', 't,z')).toMatchObject({ code: 2, reports: [] });
  });
});

describe('a sequence', () => {
  const NAMES = PLANES.map((_, at) => `pos1_t${(at >> 1) + 1}_c${(at % 2) + 1}.tif`);
  async function frames() {
    const folder = scratch();
    for (const [at, name] of NAMES.entries())
      await writePlanes(join(folder, 'in', name), SIZE, [PLANES[at]]);
    return folder;
  }

  it("gives the labelled stack's samples, a file each, and resumes", async () => {
    const folder = await frames();
    const run = () => denoise(folder, 'in', '-o', 'out', '--sequence', '--resume');
    expect(new Set(statusesOf(await run()))).toEqual(new Set(['done']));
    rmSync(join(folder, 'out', NAMES[7]));
    expect(statusesOf(await run()).filter((status) => status !== 'skipped')).toEqual(['done']);
    expect(await planesIn(join(folder, 'out'), NAMES)).toEqual(await expected());
  });

  it('replaces its own files only when all have been read', async () => {
    const folder = await frames();
    await denoiseFile(join(folder, 'in'), {
      output: join(folder, 'in'),
      overwrite: true,
      sequence: true,
      preset: 'fast',
      threads: 1,
    });
    expect(await planesIn(join(folder, 'in'), NAMES)).toEqual(await expected());
  });

  it('goes on without a file that is damaged or unlike the rest', async () => {
    const folder = await frames();
    put(join(folder, 'in', 'pos1_t12_c1.tif'), 'II*\0');
    await writePlanes(join(folder, 'in', 'pos1_t12_c2.tif'), { width: 16, height: 64 }, [
      PLANES[0],
    ]);
    const { code, reports } = await denoise(folder, 'in', '-o', 'out', '--sequence');
    expect([code, ...reports.filter(({ input }) => input.includes('t12'))]).toMatchObject([
      1,
      { status: 'failed' },
      {
        status: 'done',
        warnings: expect.arrayContaining([expect.stringContaining('cleaned alone')]),
      },
    ]);
    expect(await planesIn(join(folder, 'out'), NAMES)).toEqual(await expected());
  });

  it('is hinted at once without the flag, and --across t is not dropped in silence', async () => {
    const folder = await frames();
    const some = [0, 2, 4].map((at) => join('in', NAMES[at]));
    const advised = async (...args) =>
      (await denoise(folder, ...args)).reports.map(({ advice }) =>
        advice.some(({ setting }) => setting === 'sequence'),
      );
    expect(await advised(...some, '-o', 'out')).toEqual([true, false, false]);
    expect(await advised(some[0], '--across', 't')).toEqual([true]);
  });

  it.each([
    ['a9 a10 a011', ['page: a9 a10 a011']],
    ['cell1_1 cell1_2 cell2_1 cell2_2', ['page: cell1_1 cell1_2', 'page: cell2_1 cell2_2']],
    ['p1_z1 p1_z2 p2_z1 p2_z2', ['z: p1_z1 p1_z2', 'z: p2_z1 p2_z2']],
    ['imgT1Ch1 imgT1Ch2 imgT2Ch1 imgT2Ch2', ['c,t: imgT1Ch1 imgT1Ch2 imgT2Ch1 imgT2Ch2']],
    ['09-59 10-00 10-01', ['page: 09-59 10-00 10-01']],
    ['pos1 pos2 dapi1 x/dapi2', []],
  ])('among %s is %j', (names, found) => {
    const sequences = findSequences(
      names
        .split(' ')
        .reverse()
        .map((name) => `${name}.tif`),
    );
    const order = ({ at }) => at.reduceRight((sum, step) => 100 * sum + step, 0);
    const described = sequences.map(
      ({ axes, files }) =>
        `${axes}: ${files
          .toSorted((a, b) => order(a) - order(b))
          .map(({ item }) => item.slice(0, -4))
          .join(' ')}`,
    );
    expect(described.sort()).toEqual(found);
  });
});

describe('an OME-TIFF set', () => {
  const NAMES = ['ch&1.ome.tif', 'ch2.ome.tif'];
  /** A file for each channel, described in the first, or in a companion file. */
  async function set(holder) {
    const folder = scratch();
    mkdirSync(join(folder, 'in'));
    const escaped = (name) => name.replace('&', '&amp;');
    const blocks = PLANES.map(
      (_, at) =>
        `<TiffData FirstC="${at % 2}" FirstT="${at >> 1}" IFD="${at >> 1}"><UUID FileName="${escaped(NAMES[at % 2])}">urn:${at % 2}</UUID></TiffData>`,
    );
    const whole = `<Image><Pixels DimensionOrder="XYCZT" SizeC="2" SizeT="${FRAMES}">${blocks.join('')}</Pixels></Image>`;
    if (!NAMES.includes(holder)) put(join(folder, 'in', holder), `<OME>${whole}</OME>`);
    for (const [channel, name] of NAMES.entries()) {
      const xml = `<OME UUID="urn:${channel}">${name === holder ? whole : `<BinaryOnly MetadataFile="${escaped(holder)}"/>`}</OME>`;
      const picture = createPicture(
        SIZE,
        PLANES.filter((_, at) => at % 2 === channel),
        { dialect: 'ome' },
      );
      await craftTiff(join(folder, 'in', name), picture, {
        edit: (tags, page) =>
          page ? tags.without(TAG.description) : tags.withText(TAG.description, xml),
      });
    }
    return folder;
  }

  it.each([NAMES[0], 'set.companion.ome'])(
    'described in %s is one stack, whose results name each other',
    async (holder) => {
      const folder = await set(holder);
      expect(statusesOf(await denoise(folder, join('in', NAMES[1])))).toEqual(['done', 'done']);
      const { layout, planes } = await readAll(join(folder, 'in/ch2-denoised.ome.tif'), {
        series: 0,
      });
      expect([layout.axes, planes]).toEqual([AXES, await expected()]);
      expect(statusesOf(await denoise(folder, join('in', NAMES[0])))).toEqual([
        'skipped',
        'skipped',
      ]);
    },
  );

  it('loses no page that its description leaves out', async () => {
    const folder = await set('set.companion.ome');
    const companion = join(folder, 'in/set.companion.ome');
    put(
      companion,
      readFileSync(companion, 'utf8').replace(
        /<TiffData FirstC="1" FirstT="10".*?<\/TiffData>/,
        '',
      ),
    );
    await denoise(folder, 'in', '-o', 'out', '--strength', '0');
    expect(await planesIn(join(folder, 'out'), NAMES)).toEqual(
      await planesIn(join(folder, 'in'), NAMES),
    );
  });

  it('gives one file to one name, or its whole stack with --series', async () => {
    const folder = await set(NAMES[0]);
    await denoise(folder, join('in', NAMES[1]), '-o', 'own.ome.tif');
    await denoise(folder, join('in', NAMES[1]), '-o', 'all.ome.tif', '--series', '1');
    expect(await readPlanes(join(folder, 'own.ome.tif'))).toEqual(
      (await expected()).filter((_, at) => at % 2),
    );
    expect(await readPlanes(join(folder, 'all.ome.tif'))).toEqual(await expected());
  });
});

describe('the series of a file', () => {
  function scenes() {
    const folder = scratch();
    makeCzi(
      join(folder, 'a.czi'),
      [0, 1].map((S) => ({ extents: { X: [0, 32], Y: [0, 32], S }, pixels: PLANES[S] })),
    );
    return folder;
  }

  it('of an OME-TIFF stay in one result if that is named', async () => {
    const folder = scratch();
    const image = (id, first, t, z) =>
      `<Image ID="Image:${id}"><Pixels ID="Pixels:${id}" DimensionOrder="XYCZT" Type="uint16" SizeX="32" SizeY="32" SizeC="1" SizeZ="${z}" SizeT="${t}">` +
      `<TiffData IFD="${first}" PlaneCount="${t * z}"/></Pixels></Image>`;
    const xml = `<?xml version="1.0"?><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06">${image(0, 0, 3, 1)}${image(1, 3, 1, 2)}</OME>`;
    await craftTiff(
      join(folder, 'a.ome.tif'),
      createPicture(SIZE, PLANES.slice(0, 5), { dialect: 'ome' }),
      { edit: (tags, page) => (page === 0 ? tags.withText(TAG.description, xml) : tags) },
    );
    await denoise(folder, 'a.ome.tif', '-o', 'b.ome.tif', '--strength', '0');
    expect(await readPlanes(join(folder, 'b.ome.tif'))).toEqual(PLANES.slice(0, 5));
    const { reports } = await denoise(folder, 'a.ome.tif', '-o', 'out/', '--strength', '0');
    expect(reports.map(({ series }) => series)).toEqual([1, 2]);
  });

  it('get a result each, or one is chosen', async () => {
    const folder = scenes();
    const { reports } = await denoise(folder, 'a.czi', '-o', 'out/', '--strength', '0');
    expect(reports.map(({ series }) => series)).toEqual([1, 2]);
    expect(await planesIn(join(folder, 'out'), ['a_s1.ome.tif', 'a_s2.ome.tif'])).toEqual(
      PLANES.slice(0, 2),
    );
    await denoise(folder, 'a.czi', '-o', 'b.tif', '--series', '2', '--strength', '0');
    expect(await readPlanes(join(folder, 'b.tif'))).toEqual([PLANES[1]]);
    expect(await denoise(folder, 'a.czi', '--series', '3')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('has 2 series'),
    });
    const { outputs } = await denoiseFile(join(folder, 'a.czi'), { strength: 0 });
    expect(outputs).toEqual([1, 2].map((number) => join(folder, `a_s${number}-denoised.ome.tif`)));
  });

  it('are listed by inspect', async () => {
    const { stdout } = await kindred(scenes(), ['inspect', 'a.czi', '--series', '2', '--json']);
    expect(JSON.parse(stdout).series).toMatchObject([
      { series: 1, width: 32 },
      { series: 2, width: 32 },
    ]);
  });

  it('are never replaced by the result of one', async () => {
    const folder = scratch();
    await writePlanes(join(folder, 'a.ome.tif'), SIZE, PLANES.slice(0, 2));
    const before = contentsOf(folder);
    const { code } = await denoise(
      folder,
      'a.ome.tif',
      '-o',
      'a.ome.tif',
      '--overwrite',
      '--series',
      '1',
    );
    expect([code, contentsOf(folder)]).toEqual([1, before]);
  });
});

describe('an OME-Zarr', () => {
  async function withStore() {
    const folder = scratch();
    const axes = [AXES[0], { name: 't', size: 2 * FRAMES }];
    await writePlanes(join(folder, 'in/a.ome.zarr'), { ...SIZE, axes }, [
      ...PLANES,
      ...PLANES.map((plane) => plane.toReversed()),
    ]);
    return folder;
  }

  it('is shared out by --shard, and appears when the last share is written', async () => {
    const folder = await withStore();
    await denoise(folder, 'in', '-o', 'near');
    const share = async (index) =>
      statusesOf(await denoise(folder, 'in', '-o', 'far', '--shard', `${index}/3`));
    expect([await share(3), await share(1), existsSync(join(folder, 'far/a.ome.zarr'))]).toEqual([
      ['partial'],
      ['partial'],
      false,
    ]);
    expect([await share(2), await share(1)]).toEqual([['done'], ['skipped']]);
    expect(contentsOf(join(folder, 'far/a.ome.zarr'))).toEqual(
      contentsOf(join(folder, 'near/a.ome.zarr')),
    );
    expect(readdirSync(join(folder, 'far')).filter((name) => name !== '.kindred')).toEqual([
      'a.ome.zarr',
    ]);
  });

  it.skipIf(lacksSlurm)('is the same from three tasks of a real Slurm', async () => {
    const [{ env, ask }, folder] = [await startCluster(), await withStore()];
    await kindred(
      folder,
      [
        'slurm',
        '--tasks',
        '3',
        ...QUICKLY,
        'in/a.ome.zarr',
        '-o',
        'far.ome.zarr',
        '--partition',
        'imaging',
      ],
      { env },
    );
    const tasks = () => ask('squeue', '--states=all', '--array', '--noheader', '--format=%T');
    await vi.waitUntil(async () => !/PENDING|RUNNING|COMPLETING/.test(await tasks()), {
      timeout: 90_000,
      interval: 300,
    });
    expect(await tasks()).toBe('COMPLETED\n'.repeat(3));
    const reports = filesIn(folder)
      .filter((name) => name.endsWith('.out'))
      .flatMap((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')));
    expect(statusesOf({ reports }).sort()).toEqual(['done', 'partial', 'partial']);
    await denoise(folder, 'in/a.ome.zarr/', '-o', 'near.ome.zarr');
    expect(contentsOf(join(folder, 'far.ome.zarr'))).toEqual(
      contentsOf(join(folder, 'near.ome.zarr')),
    );
  });

  it('holds no result of its own, and is not replaced while it holds an input', async () => {
    const folder = await withStore();
    await writePlanes(join(folder, 'in/a.ome.zarr/b.tif'), SIZE, [PLANES[0]]);
    expect((await denoise(folder, 'in/a.ome.zarr', '-o', 'in/a.ome.zarr/0/x.zarr')).code).toBe(2);
    expect(
      (await denoise(folder, 'in/a.ome.zarr/b.tif', '-o', 'in/a.ome.zarr', '--overwrite')).code,
    ).toBe(2);
  });
});
