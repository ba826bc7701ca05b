import { latin1, uintBE } from '../../../src/formats/io/bytes.ts';
import { buildProfile, xyzTag } from '../../../src/formats/metadata/icc.ts';

const curve = (gamma: number) =>
  Buffer.concat([
    latin1('curv\0\0\0\0\0\0\0\x01'),
    uintBE(Math.round(gamma * 256), 2),
    Buffer.alloc(2),
  ]);

/** With the primaries and the gamma of ROMM RGB (ISO 22028-2). */
export const PROPHOTO = buildProfile('rgb', {
  rXYZ: xyzTag([0.7977, 0.288, 0]),
  gXYZ: xyzTag([0.1352, 0.7119, 0]),
  bXYZ: xyzTag([0.0313, 0.0001, 0.8249]),
  rTRC: curve(1.8),
  gTRC: curve(1.8),
  bTRC: curve(1.8),
});

export const LINEAR_GREY = buildProfile('grey', { kTRC: curve(1) });

export const xmpWithTitle = (title: string) =>
  Buffer.from(
    '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">' +
      `<rdf:Description rdf:about="" xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>${title}</dc:title></rdf:Description>` +
      '</rdf:RDF></x:xmpmeta>',
  );

/** The record's version, and the keyword "night". */
export const IPTC = latin1('\x1c\x02\0\0\x02\0\x04\x1c\x02\x19\0\x05night');

/** A Canon camera at ISO 6400. Its maker's note finds the lens's name by an absolute offset. */
function cameraExif() {
  const entry = (code: number, type: number, count: number, value: number) => [
    uintBE(code, 2),
    uintBE(type, 2),
    uintBE(count, 4),
    uintBE(value, 4),
  ];
  const directory = (...entries: Buffer[][]) =>
    Buffer.concat([uintBE(entries.length, 2), ...entries.flat(), Buffer.alloc(4)]);
  const [make, camera, note, lens] = [38, 44, 74, 92];
  return Buffer.concat([
    latin1('MM\0*\0\0\0\x08'),
    directory(entry(271, 2, 6, make), entry(34665, 4, 1, camera)),
    latin1('Canon\0'),
    directory(entry(34855, 3, 1, 6400 << 16), entry(37500, 7, 30, note)),
    directory(entry(0x95, 2, 12, lens)),
    latin1('EF50mm f1.8\0'),
  ]);
}

export const EVERY_BLOCK = {
  icc: PROPHOTO,
  exif: cameraExif(),
  xmp: xmpWithTitle('Cañón'),
  iptc: IPTC,
};
