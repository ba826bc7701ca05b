import type { Order } from './image/format.ts';
import type { Picture, PictureWriter } from './image/picture.ts';
import { checkPlane } from './image/samples.ts';
import { AtomicFile, type WriteOptions } from './io/atomic-file.ts';
import { explaining, FileProblem } from './io/problems.ts';
import { completeExif } from './metadata/exif.ts';
import {
  eitherOf,
  formatOf,
  formatOfName,
  outputFormat,
  resultFormat,
  WRITABLE_FORMATS,
  type WritableFormat,
} from './names.ts';
import { developingWriter } from './raw/development.ts';
import { refuseToReplaceRaw } from './raw/originals.ts';
import { createFolderWriter } from './write-folder.ts';

function chooseFormat(source: Picture, path: string, warn: Order['warn']): WritableFormat {
  const format = outputFormat(source, path);
  if (!format) {
    const others = WRITABLE_FORMATS.map(({ writer }) => writer.extensions[0]);
    const extensions = new Set(['.tif', '.ome.tif', ...others]);
    throw new FileProblem(`the name must end in ${eitherOf([...extensions])}.`);
  }
  if ((formatOfName(path) ?? format) !== format) {
    const { name } = formatOf(source.layout);
    const result = name === format.name ? 'so is the result' : `the result a ${format.name}`;
    warn(`Despite its extension the source is a ${name}, and ${result}.`);
  }
  return format;
}

/** What to write for `source` in `format`. Warns of everything that differs. */
async function orderFor(
  source: Picture,
  format: WritableFormat,
  { path, warn }: { path: string; warn: Order['warn'] },
): Promise<Order> {
  const { lossy, losses, extras, parts } = source.origin;
  const keepsParts =
    parts !== undefined &&
    format === resultFormat(source.layout) &&
    (format.writer.takesParts?.(source, path, parts) ?? true);
  losses.forEach(warn);
  const origin = keepsParts ? source.origin : { lossy, losses, extras };
  const metadata = keepsParts
    ? source.metadata
    : { ...source.metadata, exif: await completeExif(source.metadata, source.layout.orientation) };
  const fit = format.writer.fit?.({ layout: source.layout, metadata, origin, warn });
  const unheld = new Set([...(keepsParts ? [] : extras), ...(fit?.unheld ?? [])]);
  if (unheld.size > 0)
    warn(`Not carried over into the new ${format.name}: ${[...unheld].join('; ')}.`);
  const layout = { ...(fit?.layout ?? source.layout), format: format.id };
  return { layout, metadata: fit?.metadata ?? metadata, origin, warn };
}

export interface ResultOptions extends WriteOptions, Pick<Order, 'setNames'> {
  readonly quality?: Order['quality'];
  /** Processes that give the same key write one folder together, each its own parts. */
  readonly shareKey?: string;
}

/** Starts a file like `source`, in the format that the extension of `path` names. */
export async function createWriter(
  source: Picture,
  path: string,
  options: ResultOptions = {},
): Promise<PictureWriter> {
  const { layout } = source;
  const warnings: string[] = [];
  const warn = (sentence: string): void => {
    if (!warnings.includes(sentence)) warnings.push(sentence);
  };
  const format = await explaining(path, 'write', () => chooseFormat(source, path, warn));
  if (layout.sensor && format !== resultFormat(layout)) {
    return developingWriter(source, layout.sensor, (shown) => createWriter(shown, path, options));
  }
  await explaining(path, 'write', () => refuseToReplaceRaw(path, source.path));
  const { signal, setNames, quality } = options;
  const fitted = await explaining(path, 'write', () => orderFor(source, format, { path, warn }));
  const order = { ...fitted, signal, setNames, quality };
  const { writer } = format;
  if (quality !== undefined && !writer.hasQuality) warn(`A ${format.name} has no quality to set.`);
  if (writer.target === 'folder')
    return { ...(await createFolderWriter(writer, order, path, options)), warnings };
  const file = await explaining(path, 'write', () => AtomicFile.create(path, options));

  /** After any failure the file is of no use, so it goes at once. */
  const step = <T>(work: () => Promise<T>): Promise<T> =>
    explaining(path, 'write', work).catch(async (error: unknown) => {
      await file.discard();
      throw error;
    });
  const encoder = await step(() => writer.encode(file, order, { ...source, warn, signal }));
  const written = new Set<number>();
  return {
    warnings,
    writePlane: (index, samples) =>
      step(async () => {
        checkPlane(index, samples, layout);
        await encoder.writePlane(index, samples);
        written.add(index);
      }),
    commit: () =>
      step(async () => {
        if (written.size < layout.planeCount)
          throw new Error(`Only ${written.size} of ${layout.planeCount} planes were written.`);
        await encoder.finish();
        if (encoder.isCopy) warnings.splice(0);
        await file.commit();
      }),
    discard: () => file.discard(),
  };
}

/** Writes every plane of `picture` as it is, and returns the writer's warnings. */
export async function writePicture(
  picture: Picture,
  path: string,
  options: WriteOptions = {},
): Promise<readonly string[]> {
  const writer = await createWriter(picture, path, options);
  try {
    for (let index = 0; index < picture.layout.planeCount; index++) {
      await writer.writePlane(index, await picture.readPlane(index));
    }
    await writer.commit();
    return writer.warnings;
  } finally {
    await writer.discard();
  }
}
