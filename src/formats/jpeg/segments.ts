import { hasMark, latin1, uintBE } from '../io/bytes.ts';
import { cutShort, damaged } from '../io/problems.ts';

export interface Segment {
  readonly marker: number;
  readonly data: Buffer;
}

export interface StoredSegment extends Segment {
  /** Of its marker. */
  readonly start: number;
  /** Of the next marker, so that a scan includes its coded data. */
  readonly end: number;
}

/** A kind of segment: its marker, and the name with which its data begins. */
export type Kind = readonly [marker: number, name: string];

export const MAX_SEGMENT_BYTES = 65_533;
export const START = Buffer.of(0xff, 0xd8);
export const END = Buffer.of(0xff, 0xd9);
export const COMMENT = 0xfe;

const SCAN = 0xda;

/** Each scan is a pass over the whole picture. Encoders write about ten. */
const MAX_SCANS = 500;

function nextMarker(file: Buffer, from: number): number {
  for (
    let at = file.indexOf(0xff, from);
    at >= 0 && at + 1 < file.length;
    at = file.indexOf(0xff, at + 1)
  ) {
    const code = file[at + 1];
    const isRestart = code >= 0xd0 && code <= 0xd7;
    if (code !== 0 && code !== 0xff && !isRestart) return at;
  }
  return file.length;
}

/**
 * `end` is just past the picture. Phones put gain maps and videos there. A file that stops in a
 * scan is not `isClosed`, and only a decoder can tell whether more than its end marker is missing.
 */
export function splitJpeg(file: Buffer): {
  segments: StoredSegment[];
  end: number;
  isClosed: boolean;
} {
  const segments: StoredSegment[] = [];
  let [start, scans] = [nextMarker(file, START.length), 0];
  while (file[start + 1] !== END[1]) {
    if (start + 4 > file.length) throw cutShort();
    const marker = file[start + 1];
    if (marker === SCAN && ++scans > MAX_SCANS) throw damaged('it has hundreds of scans');
    const dataEnd = start + 2 + file.readUInt16BE(start + 2);
    const end = nextMarker(file, dataEnd);
    segments.push({
      marker,
      data: file.subarray(start + 4, dataEnd),
      start,
      end: marker === SCAN ? end : dataEnd,
    });
    if (marker === SCAN && end === file.length) return { segments, end, isClosed: false };
    start = end;
  }
  return { segments, end: start + END.length, isClosed: true };
}

export function serialiseSegment({ marker, data }: Segment): Buffer {
  return Buffer.concat([Buffer.of(0xff, marker), uintBE(data.length + 2, 2), data]);
}

export function isMetadata({ marker }: Segment): boolean {
  return (marker >= 0xe0 && marker <= 0xef) || marker === COMMENT;
}

export function isFrameHeader({ marker }: Segment): boolean {
  return marker >= 0xc0 && marker <= 0xcf && ![0xc4, 0xc8, 0xcc].includes(marker);
}

export function isOfKind({ marker, data }: Segment, kind: Kind): boolean {
  return marker === kind[0] && hasMark(data, kind[1]);
}

/** What follows the name, in each segment of this kind. */
export function contentsOf(segments: readonly Segment[], kind: Kind): Buffer[] {
  return segments
    .filter((each) => isOfKind(each, kind))
    .map(({ data }) => data.subarray(kind[1].length));
}

export function segmentOf([marker, name]: Kind, ...content: Uint8Array[]): Segment {
  return { marker, data: Buffer.concat([latin1(name), ...content]) };
}
