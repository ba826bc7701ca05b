import { basename } from 'node:path';
import type { Decoder, Series } from '../image/format.ts';
import { hasMark } from '../io/bytes.ts';
import { foreign } from '../io/foreign.ts';
import type { InputFile } from '../io/input-file.ts';
import { unlessDamaged } from '../io/problems.ts';
import type { Directory } from '../metadata/directory.ts';
import { TiffStructure } from '../metadata/structure.ts';
import { PHOTOMETRIC, TAG } from '../metadata/tags.ts';
import { decoderOf } from './decoder.ts';
import { areAlike, ownImages } from './dialects/ome-read.ts';
import { isOmeXml } from './dialects/ome-write.ts';
import { parseOme } from './dialects/ome-xml.ts';
import { readLsm } from './lsm.ts';
import { damagedTag } from './metadata.ts';
import { omeImages, seriesOf } from './ome-series.ts';
import type { TiffParts } from './plan.ts';
import { openSource } from './source.ts';

/** Canon's CR2 and Phase One's IIQ. */
const RAW_MARKS = ['II*\0\x10\0\0\0CR\x02', 'II*\0\x08\0\0\0IIII'];

const SENSOR_PHOTOMETRICS: readonly unknown[] = [
  PHOTOMETRIC.colourFilterArray,
  PHOTOMETRIC.linearRaw,
];

/** Most RAW formats are TIFFs whose first page is a preview, with the sensor's data under it. */
async function isCameraRaw(structure: TiffStructure, first: Directory): Promise<boolean> {
  const isSensorData = (directory?: Directory): boolean =>
    SENSOR_PHOTOMETRICS.includes(directory?.number(TAG.photometric));
  const only = new Set([TAG.photometric]);
  for (const offset of first.numbers(TAG.subDirectories).slice(0, 8)) {
    if (isSensorData((await unlessDamaged(() => structure.read(offset, { only })))?.directory))
      return true;
  }
  return isSensorData(first) || (first.has(TAG.dngVersion) && first.has(TAG.subDirectories));
}

export async function readTiff(file: InputFile): Promise<Series<TiffParts>[]> {
  const header = await file.read(0, Math.min(file.size, 16));
  if (RAW_MARKS.some((mark) => hasMark(header, mark))) throw foreign('a camera RAW file');
  const structure = await TiffStructure.open(file);
  const damage: string[] = [];
  const start = await structure.read(structure.firstOffset, {
    onLoss: (code) => damage.push(damagedTag(code)),
  });
  if (await isCameraRaw(structure, start.directory)) throw foreign('a camera RAW file');
  if (start.directory.has(TAG.lsmInfo))
    return [{ open: () => readLsm(file, structure, start.directory) }];

  const xml = start.directory.texts(TAG.description).find(isOmeXml);
  const ome = xml === undefined ? undefined : parseOme(xml, basename(file.path));
  const open = async (): Promise<Decoder<TiffParts>> =>
    decoderOf(await openSource(file, structure, { ...start, ome }), damage);
  if (!ome) return [{ open }];
  const own = ownImages(ome);
  if (!areAlike(own)) return seriesOf(own, () => file.path);
  return [{ open, images: () => omeImages(file.path, ome) }];
}
