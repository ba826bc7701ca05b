import { decodeText, latin1 } from '../../io/bytes.ts';
import { Directory } from '../../metadata/directory.ts';
import { TAG } from '../../metadata/tags.ts';
import { readXml } from '../../metadata/xml.ts';
import { escapeXml, isOmeXml } from './ome-write.ts';

export interface Renaming {
  /** The file itself, which is known by its UUID, since users rename files. */
  readonly own?: { readonly uuid?: string; readonly name: string };
  /** The new name of each file of its set, by the old one. */
  readonly others?: ReadonlyMap<string, string>;
}

const FILE_REFERENCE =
  /(<(?:\w+:)?(?:UUID|BinaryOnly)\s[^<>]{0,200}?(?:FileName|MetadataFile)\s*=\s*)("[^"<]*"|'[^'<]*')(?=(?:\s*>\s*([^<\s]*))?)/g;

function unquote(quoted: string): string {
  const text = decodeText(latin1(quoted));
  return (text.includes('&') && readXml(`<a b=${text}/>`)?.attributes.b) || text.slice(1, -1);
}

/**
 * An OME-TIFF names the file that holds each plane, itself included. Left with the old names, the
 * result would make Bio-Formats read the noisy original beside it. No other byte changes.
 */
export function renameInXml(xml: Buffer, { own, others }: Renaming): Buffer {
  const rename = (whole: string, before: string, quoted: string, uuid?: string): string => {
    const old = unquote(quoted);
    const name = uuid && uuid === own?.uuid ? own.name : (others?.get(old) ?? old);
    return name === old ? whole : `${before}"${escapeXml(name)}"`;
  };
  return latin1(xml.toString('latin1').replace(FILE_REFERENCE, rename));
}

/** Tags that do not change are the very same objects. */
export function withOmeFileNames(directory: Directory, renaming: Renaming): Directory {
  const tags = directory.tags.map((tag) => {
    if (tag.code !== TAG.description || !isOmeXml(tag.bytes.toString('utf8', 0, 4096))) return tag;
    const bytes = renameInXml(tag.bytes, renaming);
    return bytes.equals(tag.bytes)
      ? tag
      : { code: tag.code, type: tag.type, count: bytes.length, bytes };
  });
  return new Directory(directory.littleEndian, tags);
}
