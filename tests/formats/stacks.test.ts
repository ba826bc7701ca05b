import { readFileSync } from 'node:fs';
import { parseXml } from '@rgrove/parse-xml';
import { beforeAll, describe, expect, it } from 'vitest';
import { rampTo } from '../../src/formats/image/lut.ts';
import {
  type Axis,
  createPicture,
  listSeries,
  openPicture,
  writePicture,
} from '../../src/formats/index.ts';
import type { Directory } from '../../src/formats/metadata/directory.ts';
import { TAG, TYPE } from '../../src/formats/metadata/tags.ts';
import { copy, craftTiff, readAll, samplePicture, scratchFolder, UINT16 } from './support/files.ts';
import { judge, kindred, lacksPython, python } from './support/outside.ts';

const scratch = scratchFolder();
const axis = (name: Axis['name'], size: number): Axis => ({ name, size });
const AXES = [axis('c', 3), axis('z', 4), axis('t', 5)];
const LEVELS = Array.from(
  { length: 60 },
  (_, at) => 1000 + 100 * Math.floor(at / 12) + 10 * (Math.floor(at / 3) % 4) + (at % 3),
);
const NAMES = ['DAPI', 'GFP <b>&"\'', '細胞'];
const LUTS = [
  [0, 0, 255],
  [0, 255, 0],
  [255, 0, 255],
].map(rampTo);
const CALIBRATION = { pixelSize: { x: 0.108, y: 0.108, z: 0.5, unit: 'µm' }, frameInterval: 2.5 };

async function expectHyperstack(path: string) {
  const { layout, metadata, planes } = await readAll(path);
  expect(layout).toMatchObject({ axes: AXES, colour: 'grey', samplesPerPixel: 1 });
  expect(planes.map((plane) => plane[100])).toEqual(LEVELS);
  const near = (value: number) => expect.closeTo(value, 7);
  expect(metadata.pixelSize).toEqual({ x: near(0.108), y: near(0.108), z: near(0.5), unit: 'µm' });
  expect(metadata.frameInterval).toBe(2.5);
  expect(metadata.channels.map(({ name }) => name)).toEqual(NAMES);
  expect(metadata.channels.map(({ lut }) => lut)).toEqual(LUTS);
  return metadata;
}

describe('a hyperstack made from nothing', () => {
  const channels = NAMES.map((name, index) => ({ name, lut: LUTS[index] }));
  const stack = (axes: Axis[], level: (index: number) => number) =>
    createPicture(
      { width: 32, height: 24, axes },
      (index) => new Uint16Array(32 * 24).fill(level(index)),
      { ...CALIBRATION, channels },
    );

  it.each([
    ['made.tif', 'imagej'],
    ['made.ome.tif', 'ome'],
  ])('keeps its axes, levels, calibration and LUTs in %s', async (name, dialect) => {
    expect(
      await writePicture(
        stack(AXES, (index) => LEVELS[index]),
        scratch(name),
      ),
    ).toEqual([]);
    kindred('denoise', scratch(name), '-o', scratch(`clean-${name}`), '--sigma', '3');
    expect((await expectHyperstack(scratch(`clean-${name}`))).dialect).toBe(dialect);
  });

  it("is put into ImageJ's order of axes", async () => {
    const level = (index: number) =>
      1000 + 100 * (index % 5) + 10 * (Math.floor(index / 5) % 4) + Math.floor(index / 20);
    await writePicture(stack(AXES.toReversed(), level), scratch('reversed.tif'));
    await expectHyperstack(scratch('reversed.tif'));
  });
});

describe.skipIf(lacksPython)('stacks from tifffile', () => {
  beforeAll(() => void python('make_stacks.py', scratch()));

  it('are understood, and are the same to tifffile after cleaning', async () => {
    const imageJ = ['', '-be', '-one-directory', '-deflate'].map((kind) => `imagej${kind}.tif`);
    const names = [...imageJ, 'stack.ome.tif'];
    const sources = names.map((name) => scratch(name));
    kindred('denoise', ...sources, '-o', scratch('clean'), '--sigma', '3');
    const judged = judge(...sources, ...names.map((name) => scratch('clean', name)));
    for (const [index, name] of names.entries()) {
      const { channels } = await expectHyperstack(scratch(name));
      if (imageJ.includes(name)) {
        const ranges = channels.flatMap(({ displayRange }) => displayRange);
        expect(ranges, name).toEqual([0, 1500, 10, 1600, 20, 1700]);
      }
      expect(judged[names.length + index], name).toEqual(judged[index]);
      expect(judged[index].series[0].axes, name).toBe('TZCYX');
    }
  });

  it('writes a three-channel LSM as an ImageJ stack, and not as RGB', async () => {
    await expectHyperstack(scratch('zeiss.lsm'));
    expect(await copy(scratch('zeiss.lsm'), scratch('zeiss.tif'))).toEqual([
      expect.stringContaining('acquisition settings'),
    ]);
    const [before, after] = judge(scratch('zeiss.lsm'), scratch('zeiss.tif'));
    expect(after.series).toEqual([before.series[0]]);
    expect(after.imagej).toMatchObject({
      unit: 'micron',
      spacing: 0.5,
      finterval: 2.5,
      mode: 'composite',
    });
    expect(after.imagej.Labels.slice(0, 3)).toEqual(NAMES);
    expect(after.imagej.LUTs.map((lut: number[][]) => Uint8Array.from(lut.flat()))).toEqual(LUTS);
    expect(1 / after.resolution[0]).toBeCloseTo(0.108, 7);
  });

  it('turns an ImageJ stack into an OME-TIFF when the name asks for one', async () => {
    const warnings = await copy(scratch('imagej-be.tif'), scratch('turned.ome.tif'));
    expect(warnings).toContainEqual(expect.stringContaining('display ranges were not kept'));
    await expectHyperstack(scratch('turned.ome.tif'));
    const [before, after] = judge(scratch('imagej-be.tif'), scratch('turned.ome.tif'));
    expect(after.series).toEqual(before.series);
    expect(after.ome.Image.Pixels.Channel.map(({ Name }: { Name: string }) => Name)).toEqual(NAMES);
  });

  it('gives each image of an OME-TIFF as a series, if they differ in size', async () => {
    const { series, isMixed } = await listSeries(scratch('wells.ome.tif'));
    expect([series.length, isMixed]).toEqual([3, true]);
    const names = series.map((_, index) => scratch(`well-${index}.ome.tif`));
    for (const [index, name] of names.entries()) {
      const picture = await openPicture(scratch('wells.ome.tif'), { series: index });
      await writePicture(picture, name).finally(picture.close);
    }
    const [source, ...results] = judge(scratch('wells.ome.tif'), ...names);
    expect(results.flatMap((result) => result.series)).toEqual(source.series);
  });

  it.each([
    ['shaped.tif', AXES, []],
    ['shaped-one-directory.tif', AXES, []],
    ['pyramid.ome.tif', [axis('c', 3)], ['pyramid']],
  ])('finds the axes of %s, and keeps its series', async (name, axes, warnings) => {
    const { layout, planes } = await readAll(scratch(name));
    expect(layout.axes).toEqual(axes);
    expect(planes.map((plane) => plane[0])).toEqual(LEVELS.slice(0, planes.length));
    expect(await copy(scratch(name), scratch(`copy-${name}`))).toEqual(
      warnings.map((text) => expect.stringContaining(text)),
    );
    const [before, after] = judge(scratch(name), scratch(`copy-${name}`));
    expect(after).toEqual(before);
  });
});

describe('descriptions', () => {
  const pages = (planeCount: number) =>
    samplePicture({ samplesPerPixel: 1, sampleType: UINT16, planeCount });
  const describedAs = (text: string) => ({
    edit: (tags: Directory, position: number) =>
      position === 0 ? tags.withText(TAG.description, text) : tags,
  });
  const ome = (sizes: string, content: string) =>
    describedAs(
      `<?xml version="1.0"?><OME UUID="urn:a"><Image><Pixels DimensionOrder="XYCZT" ${sizes}>${content}</Pixels></Image></OME>`,
    );
  const block = (attributes: string, uuid = 'a') =>
    `<TiffData ${attributes}><UUID FileName="${uuid}.ome.tif">urn:${uuid}</UUID></TiffData>`;

  it('follows OME when the pages are in another order than the axes', async () => {
    const blocks = [0, 1, 2, 3].map((page) =>
      block(`IFD="${page}" FirstC="${page >> 1}" FirstT="${page % 2}"`),
    );
    const picture = pages(4);
    await craftTiff(scratch('acquired.tif'), picture, ome('SizeC="2" SizeT="2"', blocks.join('')));
    await copy(scratch('acquired.tif'), scratch('acquired-copy.tif'));
    const { layout, planes } = await readAll(scratch('acquired-copy.tif'));
    expect(layout.axes).toEqual([axis('c', 2), axis('t', 2)]);
    expect(planes).toEqual(await Promise.all([0, 2, 1, 3].map(picture.readPlane)));
  });

  it('takes its own part of an OME set, and names itself, not the original', async () => {
    const content = `<Channel Name="red"/><Channel Name="green"/>${block('IFD="0" FirstC="0"', 'b')}${block('IFD="0" FirstC="1"')}${block('IFD="1" FirstC="1" FirstT="1"')}`;
    await craftTiff(scratch('a.tif'), pages(2), ome('SizeC="2" SizeT="2"', content));
    const name = process.platform === 'win32' ? "a&'$1 ñ.tif" : '<a>"&\'$1 ñ.tif';
    expect(await copy(scratch('a.tif'), scratch(name))).toEqual([
      expect.stringContaining('one file of an OME-TIFF set'),
    ]);
    const { layout, metadata } = await readAll(scratch(name));
    expect([layout.axes, metadata.channels[0].name]).toEqual([[axis('t', 2)], 'green']);
    const written = [
      ...readFileSync(scratch(name), 'latin1').matchAll(/<UUID FileName=.*?<\/UUID>/g),
    ];
    expect(written.map(([xml]) => parseXml(xml).root?.attributes.FileName)).toEqual([
      'b.ome.tif',
      name,
      name,
    ]);
  });

  it.each([
    [
      'a companion file',
      '<OME><BinaryOnly MetadataFile="set.companion.ome"/></OME>',
      'set.companion.ome',
    ],
    ['broken XML', '<OME><Image></OME>', 'does not match'],
    ['too few planes', 'ImageJ=1.53\nimages=2\nchannels=2', 'does not match'],
  ])('says so when it cannot know the axes because of %s', async (_, description, warning) => {
    await craftTiff(scratch('unknown.tif'), pages(3), describedAs(description));
    expect(await copy(scratch('unknown.tif'), scratch('unknown-copy.tif'))).toEqual([
      expect.stringContaining(warning),
    ]);
    expect((await readAll(scratch('unknown-copy.tif'))).layout.axes).toEqual([axis('page', 3)]);
  });

  it("reads one plane that still has its stack's description", async () => {
    await craftTiff(scratch('slice.tif'), pages(1), describedAs('ImageJ=1.53\nimages=8\nslices=8'));
    expect((await readAll(scratch('slice.tif'))).layout.planeCount).toBe(1);
  });

  it('finds all the planes of a MetaMorph stack, and keeps its own tags', async () => {
    const edit = (tags: Directory) => tags.withNumbers(TAG.metaMorphPlanes, TYPE.long, [0, 0, 0]);
    await craftTiff(scratch('metamorph.tif'), pages(3), { directories: 'first', edit });
    expect(await copy(scratch('metamorph.tif'), scratch('pages.tif'))).toEqual([]);
    expect(readFileSync(scratch('pages.tif'))).toEqual(readFileSync(scratch('metamorph.tif')));
    expect((await readAll(scratch('pages.tif'))).planes).toEqual(
      await Promise.all([0, 1, 2].map(pages(3).readPlane)),
    );
  });

  it.each(['.tif', '.ome.tif', '.png', '.jpg', '.webp', '.avif'])(
    'keeps markup as text in a %s',
    async (extension) => {
      const description = '</Description><b a="1">\'&amp;]]>\nimages=9 細胞';
      const path = scratch(`markup${extension}`);
      await writePicture(samplePicture({}, { description }), path);
      expect((await readAll(path)).metadata.description).toBe(description);
    },
  );

  it("keeps a unit from adding lines to ImageJ's description", async () => {
    const pixelSize = { x: 2, y: 2, unit: 'µ\nchannels=2' };
    await writePicture(
      samplePicture({ samplesPerPixel: 1, planeCount: 2 }, { pixelSize }),
      scratch('unit.tif'),
    );
    const { layout, metadata } = await readAll(scratch('unit.tif'));
    expect([layout.axes, metadata.pixelSize]).toEqual([[axis('page', 2)], pixelSize]);
  });
});
