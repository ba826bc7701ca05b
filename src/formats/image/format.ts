import type { Rect } from '../../core/image/planes.ts';
import type { AtomicFile } from '../io/atomic-file.ts';
import type { AtomicFolder } from '../io/atomic-folder.ts';
import type { InputFile } from '../io/input-file.ts';
import type { Division, Layout, Metadata, Origin, Picture, Samples } from './picture.ts';

/**
 * What a format gives the registry: a reader, a writer, or both. `Parts` is what its reader hands
 * to its writer, such as the source's own header. What is wrong with a file is thrown as a
 * `FileProblem`, to which the caller adds the file's name.
 */
export interface Format<Parts = unknown> {
  /** Reports give this, so it must not change. */
  readonly id: string;
  /** As users know it. */
  readonly name: string;
  readonly reader?: FileReader<Parts> | FolderReader<Parts>;
  readonly writer?: FileWriter<Parts> | FolderWriter<Parts>;
  /** Of a format that is only read: what its results are, such as `.ome.tif`. That writer gets its parts. */
  readonly resultExtension?: string;
}

interface Named {
  /** In lower case, with the dot. A writer's first is the one that we choose ourselves. */
  readonly extensions: readonly string[];
}

/** Its extensions only say what a folder is searched for. A file is known by its content. */
export interface FileReader<Parts = unknown> extends Named {
  readonly source: 'file';
  /** `start` is the file's first kilobyte, or all of a shorter one. */
  recognises(start: Buffer, file: InputFile): boolean | Promise<boolean>;
  /** At least one series. The file stays open for as long as they are used. */
  read(file: InputFile): Promise<readonly Series<Parts>[]>;
}

export interface FolderReader<Parts = unknown> extends Named {
  readonly source: 'folder';
  recognises(folder: string): Promise<boolean>;
  read(folder: string): Promise<readonly Series<Parts>[]>;
}

/** One image of a file: a scene, a position or a well. One that cannot be opened fails alone. */
export interface Series<Parts = unknown> {
  readonly name?: string;
  /** Of a stack that is spread over a set of files. Each file gets a result of its own. */
  readonly set?: FileSet;
  /** Reads no samples yet, but refuses what is cut short or beyond the limits. */
  open(): Decoder<Parts> | Promise<Decoder<Parts>>;
  /**
   * For a file that opens as one picture, although users know it as several series, or as part of
   * a set: those series, from which one may be chosen. Empty if there are none.
   */
  images?(): Promise<readonly Series<Parts>[]>;
  /** Whether those differ in size, type or axes, and so are better cleaned one by one. */
  readonly isMixed?: boolean;
}

export interface FileSet {
  readonly files: readonly string[];
  /** A file of metadata that belongs with them. */
  readonly companion?: {
    readonly path: string;
    /** What its copy holds, given the name of each file's result. */
    contentFor(setNames: ReadonlyMap<string, string>): Uint8Array;
  };
}

export interface Decoder<Parts = unknown> {
  readonly layout: Layout;
  readonly metadata: Metadata;
  readonly origin: Origin<Parts>;
  /** Of a set: every file that the planes are read from. */
  readonly files?: readonly string[];
  readonly planesOf?: Picture['planesOf'];
  readonly readRegion?: Picture['readRegion'];
  /** Into samples from `createSamples`. The index has been checked, and calls may overlap. */
  readPlane(index: number): Promise<Samples>;
}

/** For a format whose files hold one image. */
export function onlySeries<Parts>(decoder: Decoder<Parts>): Series<Parts>[] {
  return [{ open: () => decoder }];
}

/** What an encoder is to write. */
export interface Order<Parts = unknown> extends Omit<Decoder<Parts>, 'readPlane'> {
  readonly warn: (sentence: string) => void;
  readonly signal?: AbortSignal;
  /** From 1 to 100, if one was asked for. The result is then lossy, whatever its source was. */
  readonly quality?: number;
  /** Where a whole set is written: the name of each file's result, by the file's name. */
  readonly setNames?: ReadonlyMap<string, string>;
}

/** The nearest to a picture that a format can hold. What is left out is as in the source. */
export interface Fit extends Partial<Pick<Order, 'layout' | 'metadata'>> {
  /** The names of what is lost, such as "the ICC profile". */
  readonly unheld?: readonly string[];
}

interface Writer<Parts> extends Named {
  /** Of a format that holds only unsigned whole numbers, and converts all else. */
  readonly bitDepths?: readonly number[];
  readonly hasQuality?: boolean;
  /** Throws if the format cannot hold the picture at all. */
  fit?(source: Order): Fit;
  /** Whether the source's parts serve for this layout and name. By default they do. */
  takesParts?(source: Picture, path: string, parts: Parts): boolean;
}

export interface FileWriter<Parts = unknown> extends Writer<Parts> {
  readonly target: 'file';
  /** `order` is `source` after `fit`. The encoder is given planes in the layout of `source`. */
  encode(file: AtomicFile, order: Order<Parts>, source: Order): Promise<Encoder>;
}

export interface Encoder {
  /** Each plane comes once, in any order. Leaves `samples` as is. */
  writePlane(index: number, samples: Samples): Promise<void>;
  finish(): Promise<void>;
  /** Set if the new file is the source, byte for byte, so that nothing was lost after all. */
  readonly isCopy?: boolean;
}

export interface FolderWriter<Parts = unknown> extends Writer<Parts> {
  readonly target: 'folder';
  encode(folder: AtomicFolder, order: Order<Parts>): FolderEncoder;
}

/** Several processes may write regions of one folder. One of them then finishes it. */
export interface FolderEncoder extends Pick<Division, 'regions' | 'layers'> {
  /** `region` is one of `regions`, or the whole plane. */
  writeRegion(index: number, region: Rect, samples: Samples): Promise<void>;
  finish(): Promise<void>;
}
