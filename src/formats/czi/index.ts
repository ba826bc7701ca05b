import type { InputFile } from '../io/input-file.ts';
import type { Decoder, Format, Series } from '../image/format.ts';
import type { Samples } from '../image/picture.ts';
import { hasMark } from '../io/bytes.ts';
import { bytesOf, createSamples } from '../image/samples.ts';
import { planeCountOf, sizeAlong } from '../image/axes.ts';
import { decoderOf, missingPlanes } from '../image/acquisition.ts';
import { gatherSamples } from '../image/stored-samples.ts';
import { readDirectory, readPositions } from './directory.ts';
import { type Description, metadataOf, nameOf, readDescription } from './metadata.ts';
import { checkSubblocks, locatePixels, type PixelType, pixelTypeOf, readPixels } from './pixels.ts';
import { findScenes, type Scene, type Tile, withoutPyramid } from './scenes.ts';

async function readPlane(
  file: InputFile,
  { width, height }: Scene,
  { sampleType, samples }: PixelType,
  tiles: readonly Tile[],
): Promise<Samples> {
  // Each tile must prove its size before the plane's memory is taken.
  for (const { subblock } of tiles) await locatePixels(file, subblock);
  const sampleBytes = sampleType.bits / 8;
  const offsets = (samples === 1 ? [0] : [2, 1, 0]).map((sample) => sample * sampleBytes);
  const plane = createSamples(sampleType, width * height * offsets.length);
  const keptBytes = offsets.length * sampleBytes;
  for (const tile of tiles) {
    const pixelBytes = samples * sampleBytes;
    const rowBytes = tile.width * pixelBytes;
    const length = tile.height * rowBytes;
    gatherSamples(
      await readPixels(file, tile.subblock, tile.slice * length, length),
      { ...tile, sampleBytes, pixelBytes, rowBytes, offsets },
      bytesOf(plane).subarray((tile.y * width + tile.x) * keptBytes),
      width * keptBytes,
    );
  }
  return plane;
}

function lossesOf({ axes, planes }: Scene, { xml, root }: Description): string[] {
  const isMosaic = [...planes.values()].some((tiles) => tiles.length > 1);
  return [
    isMosaic &&
      'The tiles were joined where the file places them. Where two overlap, the later one was kept.',
    sizeAlong(axes, 'tile') > 1 &&
      'The tiles are too many or too far apart to join, so each is an image of its own.',
    ...missingPlanes(planes.size, planeCountOf(axes)),
    xml !== undefined &&
      !root &&
      "The file's description is damaged, so the pixel size and the channels' names are unknown.",
  ].filter((loss) => loss !== false);
}

function openScene(file: InputFile, scene: Scene, description: Description): Decoder {
  const [[{ subblock }]] = scene.planes.values();
  const pixelType = pixelTypeOf(subblock);
  return decoderOf({
    format: 'czi',
    width: scene.width,
    height: scene.height,
    samplesPerPixel: Math.min(pixelType.samples, 3),
    sampleType: pixelType.sampleType,
    axes: scene.axes,
    metadata: metadataOf(description, scene),
    losses: lossesOf(scene, description),
    readPlane: (index) => readPlane(file, scene, pixelType, scene.planes.get(index) ?? []),
  });
}

async function readCzi(file: InputFile): Promise<Series[]> {
  const positions = await readPositions(file);
  const subblocks = withoutPyramid(await readDirectory(file, positions.directory));
  checkSubblocks(file, subblocks);
  const description = await readDescription(file, positions);
  return findScenes(subblocks).map((scene) => ({
    name: nameOf(description, scene),
    open: () => openScene(file, scene, description),
  }));
}

/** Zeiss's format. Each scene is a series. */
export const czi: Format = {
  id: 'czi',
  name: 'CZI',
  resultExtension: '.ome.tif',
  reader: {
    source: 'file',
    extensions: ['.czi'],
    recognises: (start) => hasMark(start, 'ZISRAWFILE'),
    read: readCzi,
  },
};
