import { hasMark, latin1, padToEven, uintBE } from '../io/bytes.ts';

const IPTC = 0x0404;

export const PHOTOSHOP_PATHS = "Photoshop's paths";

export interface Resources {
  readonly iptc?: Buffer;
  /** Whether there are paths, such as the one that cuts a product out of its background. */
  readonly hasPaths: boolean;
}

/** Photoshop's resource blocks, in which JPEG and PNG keep their IPTC. */
export function readResources(bytes: Buffer): Resources {
  let iptc: Buffer | undefined;
  let hasPaths = false;
  for (let at = 0; hasMark(bytes, '8BIM', at);) {
    const lengthAt = at + 6 + padToEven(1 + bytes[at + 6]);
    if (!(lengthAt + 4 <= bytes.length)) break;
    const [id, length] = [bytes.readUInt16BE(at + 4), bytes.readUInt32BE(lengthAt)];
    if (id === IPTC) iptc = bytes.subarray(lengthAt + 4, lengthAt + 4 + length);
    hasPaths ||= id >= 2000 && id <= 2997;
    at = lengthAt + 4 + padToEven(length);
  }
  return { iptc, hasPaths };
}

export function iptcAsResource(iptc: Uint8Array): Buffer {
  const head = [latin1('8BIM'), uintBE(IPTC, 2), Buffer.alloc(2), uintBE(iptc.length, 4)];
  return Buffer.concat([...head, iptc, Buffer.alloc(iptc.length % 2)]);
}
