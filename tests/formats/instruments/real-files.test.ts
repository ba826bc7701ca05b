import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacksSharedData, sharedData } from '../../support/shared.ts';
import { meanOf, scratchFolder } from '../support/files.ts';
import { lacksModules } from '../support/outside.ts';
import { judge, readSeries } from './support.ts';

const scratch = scratchFolder();
const vendor = (file: string) => join(sharedData, 'vendor', file);

function expectedRows() {
  const [names, ...rows] = readFileSync(vendor('expected.tsv'), 'utf8')
    .split('\n')
    .map((line) => line.split('\t'));
  return rows
    .map((row) => Object.fromEntries(names.map((name, at) => [name, row[at]])))
    .filter(({ file }) => /\.(czi|nd2|lif|dv|map)$/.test(file));
}

describe.skipIf(lacksSharedData)("real instruments' files", () => {
  it('have the sizes, means and channels that other readers found', async () => {
    const rows = expectedRows();
    for (const file of new Set(rows.map((row) => row.file))) {
      const series = await readSeries(vendor(file));
      const expected = rows.filter((row) => row.file === file);
      expect(series.length, file).toBe(expected.length);
      series.forEach(({ layout, metadata, planes }, at) => {
        const { shape, mean, channels } = expected[at];
        // Of an Airyscan's 32 detectors, the table has only the first.
        const phases = layout.axes.find(({ name }) => name === 'phase')?.size ?? 1;
        const counted = planes.slice(0, planes.length / phases);
        const length = shape.split('x').reduce((product, size) => product * Number(size), 1);
        expect(counted.length * counted[0].length, file).toBe(length);
        expect(meanOf(counted.map(meanOf)), file).toBeCloseTo(Number(mean), 3);
        channels.split('|').forEach((name, channel) => {
          if (name && name !== 'None') expect(metadata.channels[channel].name, file).toBe(name);
        });
      });
    }
  });

  it.each([
    ['czi/CellDivision_T3_Z5_CH2_X240_Y170.czi', 0.32, 60.075, 'ImageDocument'],
    ['lif/PR2729_frameOrder.lif', 6.2276, 8.271, 'TileScanInfo'],
    ['nd2/example-timelapse.nd2', undefined, 0.5002, 'PLAN APO'],
    ['other/toxo.dv', 0.3, undefined, 'wavelengths'],
  ])('keep the depth, the interval and the metadata of %s', async (file, z, interval, word) => {
    const [{ result }] = await readSeries(vendor(file), () => scratch('described.ome.tif'));
    const [{ metadata }] = await readSeries(result);
    expect(metadata.pixelSize?.z).toEqual(z && expect.closeTo(z, 3));
    expect(metadata.frameInterval).toEqual(interval && expect.closeTo(interval, 3));
    expect(metadata.channels[0].lut).toBeDefined();
    expect(readFileSync(result).includes(word)).toBe(true);
  });

  it.skipIf(lacksModules('pylibCZIrw', 'nd2', 'liffile', 'mrc', 'mrcfile', 'tifffile'))(
    'give results with the samples, axes and pixel size that their usual readers find',
    async () => {
      const files = [...new Set(expectedRows().map(({ file }) => file))];
      const results: string[][] = [];
      for (const [at, file] of files.entries()) {
        const extension = file.endsWith('.map') ? 'map' : 'ome.tif';
        const series = await readSeries(vendor(file), (n) => scratch(`${at}-${n}.${extension}`));
        results.push(series.map(({ result }) => result));
      }
      const judged = judge(...files.map(vendor), ...results.flat());
      const ours = judged.slice(files.length).flat();
      files.forEach((file, at) => {
        expect(ours.splice(0, results[at].length), file).toEqual(judged[at]);
      });
    },
  );
});
