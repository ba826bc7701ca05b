import { basename } from 'node:path';
import type { Decoder, Series } from '../image/format.ts';
import type { InputFile } from '../io/input-file.ts';
import { TiffStructure } from '../metadata/structure.ts';
import { TAG } from '../metadata/tags.ts';
import { decoderOf } from './decoder.ts';
import { areAlike, ownImages } from './dialects/ome-read.ts';
import { isOmeXml } from './dialects/ome-write.ts';
import { parseOme } from './dialects/ome-xml.ts';
import { readLsm } from './lsm.ts';
import { damagedTag } from './metadata.ts';
import { omeImages, seriesOf } from './ome-series.ts';
import type { TiffParts } from './plan.ts';
import { openSource } from './source.ts';

export async function readTiff(file: InputFile): Promise<Series<TiffParts>[]> {
  const structure = await TiffStructure.open(file);
  const damage: string[] = [];
  const start = await structure.read(structure.firstOffset, {
    onLoss: (code) => damage.push(damagedTag(code)),
  });
  if (start.directory.has(TAG.lsmInfo))
    return [{ open: () => readLsm(file, structure, start.directory) }];

  const xml = start.directory.texts(TAG.description).find(isOmeXml);
  const ome = xml === undefined ? undefined : parseOme(xml, basename(file.path));
  const open = async (): Promise<Decoder<TiffParts>> =>
    decoderOf(await openSource(file, structure, { ...start, ome }), damage);
  if (!ome) return [{ open }];
  const own = ownImages(ome);
  if (!areAlike(own)) {
    return [{ open, isMixed: true, images: () => Promise.resolve(seriesOf(own, () => file.path)) }];
  }
  return [{ open, images: () => omeImages(file.path, ome) }];
}
