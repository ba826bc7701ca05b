import { AtomicFile, type WriteOptions } from './atomic-file.ts';
import { convertSamples } from './convert-samples.ts';
import { convertOrder } from './convert.ts';
import { FORMAT_NAMES, formatOfName, isOmeName, outputFormat } from './names.ts';
import { PHOTOS } from './photos/index.ts';
import type { Encoder, Order, Picture, PictureWriter, Samples } from './picture.ts';
import { explaining, FileProblem } from './problems.ts';
import { arrayTypeOf, checkPlaneIndex, samplesInPlane } from './samples.ts';
import { encodeTiff } from './tiff/write.ts';

function orderFor(source: Picture, path: string, warn: Order['warn']): Promise<Order> {
  const format = outputFormat(source, path);
  if (!format)
    throw new FileProblem('the name must end in .tif, .ome.tif, .png, .jpg, .webp or .avif.');
  if ((formatOfName(path) ?? format) !== format) {
    warn(`Despite its extension the source is a ${FORMAT_NAMES[format]}, and so is the result.`);
  }
  const becomesOme =
    isOmeName(path) && !isOmeName(source.path) && source.metadata.dialect !== 'ome';
  return convertOrder(
    { ...source, warn },
    format,
    source.origin[format] !== undefined && !becomesOme,
  );
}

/** `onCopy` is told if nothing has changed, so that the new file is the source, byte for byte. */
async function encoderFor(
  file: AtomicFile,
  source: Picture,
  order: Order,
  onCopy: () => void,
): Promise<Encoder> {
  const { layout, origin, warn } = order;
  const { format } = layout;
  if (format === 'tiff') return encodeTiff(file, order);
  const encode = async (samples: Samples): Promise<Buffer> => {
    const converted = await convertSamples(samples, { ...source, warn }, layout);
    return Buffer.concat(await PHOTOS[format].encode(converted, order));
  };
  return {
    async writePlane(_index, samples) {
      const original = origin.fileHolding?.(samples);
      if (original) onCopy();
      await file.write(original ?? (await encode(samples)), 0);
    },
    finish: () => Promise.resolve(),
  };
}

/** Starts a file like `source`, in the format that the extension of `path` names. */
export async function createWriter(
  source: Picture,
  path: string,
  options: WriteOptions = {},
): Promise<PictureWriter> {
  const { layout } = source;
  const warnings: string[] = [];
  const warn = (sentence: string): void => {
    if (!warnings.includes(sentence)) warnings.push(sentence);
  };
  const order = await explaining(path, 'write', () => orderFor(source, path, warn));
  const file = await explaining(path, 'write', () => AtomicFile.create(path, options));

  /** After any failure the file is of no use, so it goes at once. */
  const step = <T>(work: () => Promise<T>): Promise<T> =>
    explaining(path, 'write', work).catch(async (error: unknown) => {
      await file.discard();
      throw error;
    });
  const encoder = await step(() => encoderFor(file, source, order, () => warnings.splice(0)));
  const written = new Set<number>();
  return {
    warnings,
    writePlane: (index, samples) =>
      step(async () => {
        checkPlaneIndex(index, layout);
        if (
          !(samples instanceof arrayTypeOf(layout.sampleType)) ||
          samples.length !== samplesInPlane(layout)
        ) {
          throw new TypeError(`Plane ${index} is not in the layout of its source.`);
        }
        await encoder.writePlane(index, samples);
        written.add(index);
      }),
    commit: () =>
      step(async () => {
        if (written.size < layout.planeCount)
          throw new Error(`Only ${written.size} of ${layout.planeCount} planes were written.`);
        await encoder.finish();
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
