import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.ts';
import {
  type Axis,
  createPicture,
  labelPicture,
  listSeries,
  openPicture,
  parseAxes,
  writePicture,
} from '../../src/formats/index.ts';
import type { Directory } from '../../src/formats/metadata/directory.ts';
import { PHOTOMETRIC, TAG } from '../../src/formats/metadata/tags.ts';
import {
  copy,
  craftTiff,
  editFile,
  readAll,
  samplePicture,
  scratchFolder,
  UINT16,
  UINT8,
} from './support/files.ts';
import { expectToSurviveHarm } from './support/harm.ts';
import { judge, lacksPython, python } from './support/outside.ts';

const scratch = scratchFolder();
const shapeOf = (axes: readonly Axis[]) => axes.map(({ name, size }) => `${name}${size}`).join(' ');
const counting = (length: number) => Array.from({ length }, (_, at) => 100 + at);

/** Writes the picture with 1,000 added to every sample. */
async function brighten(from: string, to: string) {
  const picture = await openPicture(from);
  const readPlane = async (index: number) =>
    (await picture.readPlane(index)).map((value) => value + 1000);
  return writePicture({ ...picture, readPlane }, to).finally(picture.close);
}

describe.skipIf(lacksPython)('files of acquisition programs', () => {
  beforeAll(() => void python('make_acquisitions.py', scratch()));

  const SHAPES = {
    'movie.tif': 'c2 t6',
    'slow-stack.tif': 'c2 t4 z3',
    'volumes.tif': 'z4 t3',
    'indexed_MMStack.tif': 'z4 c2 t3',
    'crashed_MMStack.tif': 'z4 c2 t3',
    'run_NDTiffStack.tif': 'z3 c2',
    'modulo.ome.tif': 'wavelength5 c2 phase3 t2',
  };

  it.each(Object.entries(SHAPES))(
    '%s has the axes %s, and so has its result',
    async (name, shape) => {
      const { layout, planes } = await readAll(scratch(name));
      expect(shapeOf(layout.axes)).toBe(shape);
      expect(planes.map((plane) => plane[0])).toEqual(counting(planes.length));
      await brighten(scratch(name), scratch(`bright-${name}`));
      const result = await readAll(scratch(`bright-${name}`));
      expect(shapeOf(result.layout.axes).split(' ').sort()).toEqual(shape.split(' ').sort());
      expect(result.planes.map((plane) => plane[255] - 1000).sort()).toEqual(
        counting(planes.length),
      );
    },
  );

  it('gives results that tifffile opens in the shape of their sources, with the new samples', () => {
    const names = Object.keys(SHAPES);
    const judged = judge(...names.flatMap((name) => [scratch(name), scratch(`bright-${name}`)]));
    for (const [index, name] of names.entries()) {
      const [[before], [after]] = [judged[2 * index].series, judged[2 * index + 1].series];
      const sizes = ({ axes, shape }) =>
        Object.fromEntries([...axes].map((axis, at) => [axis, shape[at]]));
      expect(sizes(after), name).toEqual(sizes(before));
      expect(after.digest, name).not.toBe(before.digest);
    }
  });

  it.each([...Object.keys(SHAPES).slice(2), 'zstd.tif', 'int64.tif'])(
    'like %s, cut or altered, give a result or one clear line',
    (name) => expectToSurviveHarm(scratch, name, 20),
  );

  it('reads the names of channels', async () => {
    const namesIn = async (name: string) =>
      (await readAll(scratch(name))).metadata.channels.map(({ name }) => name);
    expect(await namesIn('movie.tif')).toEqual(['Channel 1', 'Channel 3']);
    expect(await namesIn('indexed_MMStack.tif')).toEqual(['DAPI', 'FITC']);
    expect(await namesIn('run_NDTiffStack.tif')).toEqual(['red', 'blue']);
  });

  it('keeps Zstandard, 64-bit integers and Lab', async () => {
    const expected = {
      'zstd.tif': [0, 1],
      'int64.tif': [-128 * 2 ** 40, -127 * 2 ** 40],
      'uint64.tif': [0, 2 ** 40],
      'lab.tif': [0, 128],
    };
    for (const [name, start] of Object.entries(expected)) {
      expect([...(await readAll(scratch(name))).planes[0].subarray(0, 2)], name).toEqual(start);
      expect(await copy(scratch(name), scratch(`copy-${name}`))).toEqual([]);
    }
    const names = Object.keys(expected);
    const judged = judge(
      ...names.map((name) => scratch(name)),
      ...names.map((name) => scratch(`copy-${name}`)),
    );
    expect(judged.slice(names.length)).toEqual(judged.slice(0, names.length));
    await expect(readAll(scratch('beyond.tif'))).rejects.toThrow('over 53 bits');
  });

  it("writes further axes as OME's Modulo, and a vendor's text as an annotation", async () => {
    const wavelength = {
      name: 'wavelength',
      size: 2,
      steps: { values: [500, 520], unit: 'nm' },
    } as const;
    const axes = [wavelength, { name: 'z', size: 3 }, { name: 'tile', size: 4 }] as const;
    const annotations = [{ namespace: 'maker', text: '<a b="&">]]></Value> 細胞' }];
    const picture = createPicture(
      { width: 4, height: 4, axes },
      (index) => new Uint8Array(16).fill(100 + index),
      { annotations },
    );
    await writePicture(picture, scratch('folded.tif'));
    const [{ series, ome }] = judge(scratch('folded.tif'));
    expect(series).toMatchObject([{ axes: 'RZEYX', shape: [4, 3, 2, 4, 4] }]);
    expect(ome.StructuredAnnotations.CommentAnnotation.Value).toBe(annotations[0].text);
    const { layout, planes } = await readAll(scratch('folded.tif'));
    expect([layout.axes, planes.map((plane) => plane[0])]).toEqual([axes, counting(24)]);
  });
});

describe('descriptions', () => {
  const described = (planeCount: number, text: string, name = 'described.tif') =>
    craftTiff(
      scratch(name),
      samplePicture({ samplesPerPixel: 1, sampleType: UINT16, planeCount }),
      {
        edit: (tags: Directory, position) =>
          position === 0
            ? tags.withText(TAG.description, text).withRatio(TAG.xResolution, 2)
            : tags,
      },
    );
  const image = (sizes: string, blocks = '<TiffData/>') =>
    `<Image><Pixels DimensionOrder="XYCZT" ${sizes}>${blocks}</Pixels></Image>`;
  const PLANNED = [
    'ImageJ=1.54\nimages=600\nchannels=2\nslices=3\nframes=100',
    `<OME>${image('SizeC="2" SizeZ="3" SizeT="100"')}</OME>`,
  ];

  it.each(PLANNED)('keep their axes when the acquisition stopped early: %s', async (text) => {
    for (const [count, shape] of [
      [12, 'c2 z3 t2'],
      [15, 'c2 z3 t3'],
      [4, 'c2 z2'],
    ] as const) {
      const path = await described(count, text);
      const warnings = await copy(path, scratch('stopped.tif'));
      expect(warnings).toEqual(
        count === 15 ? [expect.stringContaining('3 planes were never')] : [],
      );
      const [source, result] = [await readAll(path), await readAll(scratch('stopped.tif'))];
      expect([shapeOf(result.layout.axes), result.planes]).toEqual([shape, source.planes]);
    }
  });

  it.each(['\x01', '>', ' \n\xff'])(
    'keep their axes with the stray bytes %j after the XML',
    async (stray) => {
      const { layout } = await readAll(await described(6, PLANNED[1] + stray));
      expect(shapeOf(layout.axes)).toBe('c2 z3');
    },
  );

  it('give a spacing of 1 where ImageJ leaves it out, and know picometres', async () => {
    const path = await described(3, 'ImageJ=1.54\nimages=3\nslices=3\nunit=pm');
    await copy(path, scratch('small.ome.tif'));
    expect((await readAll(scratch('small.ome.tif'))).metadata.pixelSize).toEqual({
      x: 0.5,
      y: 0.5,
      z: 1,
      unit: 'pm',
    });
  });

  it('open alike images as one picture, from which one may be chosen', async () => {
    const wells = [0, 2].map((page) =>
      image('SizeZ="2"', `<TiffData IFD="${page}" PlaneCount="2"/>`),
    );
    const path = await described(4, `<OME>${wells.join('')}</OME>`);
    expect(await listSeries(path)).toMatchObject({ series: [{}, {}], isOnePicture: true });
    const [whole, second] = [await readAll(path), await readAll(path, { series: 1 })];
    expect([shapeOf(whole.layout.axes), second.planes]).toEqual([
      'z2 page2',
      whole.planes.slice(2),
    ]);
    await expect(readAll(path, { series: 2 })).rejects.toThrow(
      'it has 2 series, and none is number 3',
    );
  });

  it.each([
    ['nested more than 100 deep', '<a>'.repeat(101)],
    ['more than a million elements', '<a/>'.repeat(1_000_000)],
  ])('are refused when %s', async (limit, content) => {
    await expect(openPicture(await described(1, `<OME>${content}</OME>`))).rejects.toThrow(limit);
  });

  it('may hold what only looks like nesting', async () => {
    const text = `<OME><!--${'<a>'.repeat(200)}--><![CDATA[${'<a>'.repeat(200)}]]>${image('SizeT="2"')}</OME>`;
    expect(shapeOf((await readAll(await described(2, text))).layout.axes)).toBe('t2');
  });
});

describe('unlabelled pages', () => {
  const pages = (
    count: number,
    looks: (index: number) => [level: number, sigma: number],
    samples = 1,
  ) => {
    const random = new Random(1);
    const planes = Array.from({ length: count }, (_, index) =>
      Uint16Array.from({ length: 32 * 32 * samples }, (_, at) => {
        const [level, sigma] = looks(samples > 1 ? at % samples : index);
        return level + sigma * random.normal();
      }),
    );
    return createPicture({ width: 32, height: 32 }, planes);
  };

  it.each([
    ['c2 page6', 'two levels', (at) => [at % 2 ? 900 : 500, 20]],
    ['c2 page6', 'two noises', (at) => [500, at % 2 ? 40 : 10]],
    ['c3 page4', 'three levels', (at) => [500 + 200 * (at % 3), 20]],
    ['page12', 'bleaching', (at) => [2000 * 0.8 ** at, 20]],
    ['page12', 'a faint flicker', (at) => [500 + 10 * (at % 2), 20]],
    ['page12', 'one flash', (at) => [at === 1 ? 900 : 500, 20]],
  ])('are %s, given %s', async (shape, _, looks) => {
    const { layout, findings = [] } = await labelPicture(pages(12, looks));
    expect([shapeOf(layout.axes), findings.length]).toEqual([shape, Number(shape !== 'page12')]);
  });

  it('keep their number when the last frame lacks a channel', async () => {
    await writePicture(
      pages(9, (at) => [at % 2 ? 900 : 500, 20]),
      scratch('odd.tif'),
    );
    const picture = await labelPicture(await openPicture(scratch('odd.tif')));
    expect(shapeOf(picture.layout.axes)).toBe('c2 page5');
    await writePicture(picture, scratch('odd-copy.tif')).finally(picture.close);
    expect((await readAll(scratch('odd-copy.tif'))).planes).toEqual(
      (await readAll(scratch('odd.tif'))).planes,
    );
  });

  it.each([
    ['t,z=3,c=2', 'c2 z3 t2'],
    [' T = 2, Channels ', 'c6 t2'],
    ['position=4,z=3,c=1', 'z3 page4'],
  ])('are what %j declares', async (list, shape) => {
    expect(
      shapeOf(
        (
          await labelPicture(
            pages(12, () => [500, 20]),
            list,
          )
        ).layout.axes,
      ),
    ).toBe(shape);
  });

  it('refuse axes that cannot be', async () => {
    for (const list of ['', 't,z', 't,t=2', 'y', 'c=0', 'c=1.5', 'c=', 'constructor'])
      expect(() => parseAxes(list), list).toThrow('slowest first');
    for (const list of ['t,c=5', 't=2,c=2', 't,c=24'])
      await expect(
        labelPicture(
          pages(12, () => [500, 20]),
          list,
        ),
      ).rejects.toThrow('do not fit its 12 pages');
  });

  it('keep an alpha that is as noisy as their colour, with a warning', async () => {
    const labelled = (sigma: number) =>
      labelPicture(pages(1, (at) => [900, at === 3 ? sigma : 20], 4));
    const [noisy, calm] = [await labelled(20), await labelled(1)];
    expect(noisy.layout).toMatchObject({ colour: 'rgb', alpha: 'straight' });
    expect(noisy.findings).toEqual([expect.stringMatching(/transparency is as noisy/)]);
    expect(calm.findings ?? []).toEqual([]);
  });

  it.each([
    ['grey', (index) => (index < 89 ? 740 * index : 0)],
    ['rgb', (index) => (index % 2) * 65535],
  ])('with a colour map are %s', async (colour, entry) => {
    const map = Array.from({ length: 768 }, (_, at) => entry(at % 256));
    const edit = (tags: Directory) =>
      tags.withShorts(TAG.photometric, PHOTOMETRIC.palette).withShorts(TAG.colourMap, ...map);
    await craftTiff(
      scratch('mapped.tif'),
      samplePicture({ samplesPerPixel: 1, sampleType: UINT8, planeCount: 2 }),
      { edit },
    );
    expect((await readAll(scratch('mapped.tif'))).layout.colour).toBe(colour);
  });
});

it('reads a JPEG that lacks only its end marker, and says so', async () => {
  await writePicture(samplePicture(), scratch('open.jpg'));
  const { planes } = await readAll(scratch('open.jpg'));
  const picture = await readAll(editFile(scratch('open.jpg'), (bytes) => bytes.subarray(0, -2)));
  expect(picture.planes).toEqual(planes);
  expect(await writePicture(picture, scratch('closed.jpg'))).toEqual([
    expect.stringContaining('end marker'),
  ]);
  expect([...readFileSync(scratch('closed.jpg')).subarray(-2)]).toEqual([0xff, 0xd9]);
  await expect(
    openPicture(editFile(scratch('open.jpg'), (bytes) => bytes.subarray(0, -40))),
  ).rejects.toThrow('may still be copying');
});
