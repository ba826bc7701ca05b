import { readFile } from 'node:fs/promises';
import { KindredError } from '../../../core/errors.ts';
import type { JpegCoding } from '../../../core/restore/jpeg.ts';
import type { Picture } from '../../../formats/index.ts';
import { KIND } from '../../../formats/jpeg/metadata.ts';
import { contentsOf, isFrameHeader, splitJpeg } from '../../../formats/jpeg/segments.ts';
import type { Segment } from '../../../formats/jpeg/segments.ts';
import { damaged, explaining } from '../../../formats/io/problems.ts';

const TABLES = 0xdb;
/** In Adobe's segment, after its name. */
const TRANSFORM_AT = 6;

/** The places in a block, in the order in which a table lists them: to and fro along diagonals. */
const ZIGZAG = Array.from({ length: 64 }, (_, at) => at).sort((one, other) => {
  const diagonal = (at: number): number => (at >> 3) + (at & 7);
  return diagonal(one) - diagonal(other) || (diagonal(one) % 2 ? one - other : other - one);
});

/** How a JPEG's samples were quantised. */
export function readCoding({ path, layout }: Picture): Promise<JpegCoding> {
  if (layout.format !== 'jpeg') {
    throw new KindredError(
      `${path}: this is not a JPEG, so it has no quantisation tables to go by. ` +
        'Repair the JPEG that it was made from, or denoise it.',
    );
  }
  return explaining(path, 'read', async () => codingOf(splitJpeg(await readFile(path)).segments));
}

function codingOf(segments: readonly Segment[]): JpegCoding {
  const tables = tablesOf(segments);
  const frame = segments.find(isFrameHeader)?.data;
  if (!frame) throw damaged('it has no header');
  const listed = Array.from({ length: frame.readUInt8(5) }, (_, index) => {
    const [name, sampling, table] = [6, 7, 8].map((at) => frame.readUInt8(at + 3 * index));
    return { name, across: sampling >> 4, down: sampling & 15, steps: tables.get(table) };
  });
  const mostAcross = Math.max(...listed.map(({ across }) => across));
  const mostDown = Math.max(...listed.map(({ down }) => down));
  const components = listed.map(({ across, down, steps }) => {
    const cell = { width: mostAcross / across, height: mostDown / down };
    if (!steps) throw damaged('a quantisation table is missing');
    if (!Object.values(cell).every(Number.isInteger)) throw damaged('its sampling is uneven');
    return { steps, cell };
  });
  return {
    components,
    isYcc: isYcc(segments, String.fromCharCode(...listed.map(({ name }) => name))),
  };
}

function tablesOf(segments: readonly Segment[]): Map<number, number[]> {
  const tables = new Map<number, number[]>();
  for (const { data } of segments.filter(({ marker }) => marker === TABLES)) {
    for (let at = 0; at < data.length;) {
      const [bytes, name] = [data[at] >> 4 ? 2 : 1, data[at] & 15];
      const steps = new Array<number>(64);
      ZIGZAG.forEach((place, i) => (steps[place] = data.readUIntBE(at + 1 + i * bytes, bytes)));
      tables.set(name, steps);
      at += 1 + 64 * bytes;
    }
  }
  return tables;
}

/** As libjpeg decides it. `names` has a letter for each component. */
function isYcc(segments: readonly Segment[], names: string): boolean {
  const transform = contentsOf(segments, KIND.adobe).at(0)?.at(TRANSFORM_AT);
  if (names.length !== 3) return names.length === 4 && Boolean(transform);
  if (contentsOf(segments, KIND.jfif).length > 0) return true;
  return transform === undefined ? names !== 'RGB' : transform !== 0;
}
