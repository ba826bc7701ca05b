import type { Size } from '../../core/image/planes.ts';
import { damaged } from '../io/problems.ts';
import type { Chunk } from './chunks.ts';

export interface Header extends Size {
  readonly bitDepth: number;
  readonly colourType: number;
  readonly interlaced: boolean;
}

/** The bits of a colour type. */
export const [INDEXED, COLOURED, WITH_ALPHA] = [1, 2, 4];

/** The passes of an interlaced picture: the first column and row, and the steps between them. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

export function readHeader(chunks: readonly Chunk[]): Header {
  if (chunks[0]?.type !== 'IHDR') throw damaged('it has no header');
  const { data } = chunks[0];
  const bitDepth = data.readUInt8(8);
  if (![1, 2, 4, 8, 16].includes(bitDepth)) throw damaged(`it claims ${bitDepth} bits a sample`);
  return {
    width: data.readUInt32BE(0),
    height: data.readUInt32BE(4),
    bitDepth,
    colourType: data.readUInt8(9),
    interlaced: data.readUInt8(12) === 1,
  };
}

/** Each row begins with a byte that names its filter. */
export function unpackedBytes({ width, height, bitDepth, colourType, interlaced }: Header): number {
  const colours = (colourType & (COLOURED | INDEXED)) === COLOURED ? 3 : 1;
  const bits = bitDepth * (colours + (colourType & WITH_ALPHA ? 1 : 0));
  return (interlaced ? ADAM7 : [[0, 0, 1, 1]]).reduce((sum, [x, y, across, down]) => {
    const [columns, rows] = [Math.ceil((width - x) / across), Math.ceil((height - y) / down)];
    return sum + (columns > 0 ? rows * (1 + Math.ceil((columns * bits) / 8)) : 0);
  }, 0);
}
