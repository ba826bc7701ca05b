export interface Box {
  readonly type: string;
  readonly data: Buffer;
}

export interface Property extends Box {
  /** A reader that does not know it must refuse the item. */
  readonly essential: boolean;
}

/** A picture, an alpha channel, a tile or a block of metadata. */
export interface Item {
  readonly id: number;
  readonly type: string;
  readonly hidden: boolean;
  /** Its name and, for some types, a media type; each ends in a NUL. */
  readonly label: Buffer;
  readonly data: Buffer;
  readonly properties: readonly Property[];
}

export interface Reference {
  readonly type: string;
  readonly from: number;
  readonly to: readonly number[];
}

/** The container of AVIF and HEIC (ISO/IEC 23008-12), as far as still pictures use it. */
export interface Heif {
  readonly brands: Buffer;
  readonly primaryId: number;
  readonly items: readonly Item[];
  readonly references: readonly Reference[];
}

export function findBox(boxes: readonly Box[], type: string): Buffer | undefined {
  return boxes.find((each) => each.type === type)?.data;
}
