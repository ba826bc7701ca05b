import { hasMark } from '../io/bytes.ts';
import type { InputFile } from '../io/input-file.ts';
import { cutShort, damaged } from '../io/problems.ts';

export const CHUNK_MARK = '\xda\xce\xbe\x0a';
const HEADER_BYTES = 16;
const MAP_MARK = 'ND2 CHUNK MAP SIGNATURE 0000001!';

/** An ND2 is a run of named chunks, with a map of them at its end. */
export class Chunks {
  private constructor(
    private readonly file: InputFile,
    private readonly positions: ReadonlyMap<string, number>,
  ) {}

  static async open(file: InputFile): Promise<Chunks> {
    const end = await file.read(file.size - MAP_MARK.length - 8, MAP_MARK.length + 8);
    if (!hasMark(end, MAP_MARK)) throw cutShort('before its list of frames');
    const { offset, length } = await locate(file, Number(end.readBigUInt64LE(MAP_MARK.length)));
    const map = await file.read(offset, length);
    const positions = new Map<string, number>();
    for (let at = 0; at < map.length && !hasMark(map, MAP_MARK, at);) {
      const mark = map.indexOf('!', at);
      if (mark < 0) break;
      positions.set(map.toString('latin1', at, mark), Number(map.readBigUInt64LE(mark + 1)));
      at = mark + 17;
    }
    return new Chunks(file, positions);
  }

  get names(): string[] {
    return [...this.positions.keys()];
  }

  async locate(name: string): Promise<{ offset: number; length: number } | undefined> {
    const position = this.positions.get(name);
    return position === undefined ? undefined : locate(this.file, position);
  }

  /** No more than `limit` bytes of it. */
  async read(name: string, limit = Infinity): Promise<Buffer | undefined> {
    const place = await this.locate(name);
    return place && this.file.read(place.offset, Math.min(place.length, limit));
  }
}

async function locate(
  file: InputFile,
  position: number,
): Promise<{ offset: number; length: number }> {
  const header = await file.read(position, HEADER_BYTES);
  if (!hasMark(header, CHUNK_MARK)) throw damaged('one of its chunks is not where it should be');
  const offset = position + HEADER_BYTES + header.readUInt32LE(4);
  const length = Number(header.readBigUInt64LE(8));
  if (offset + length > file.size) throw cutShort();
  return { offset, length };
}
