import { plainPages } from '../../image/axes.ts';
import { gridOf } from '../../image/grid.ts';
import { checkPlaneCount } from '../../image/limits.ts';
import { type StackDescription, unexplained } from './description.ts';
import { axesOf, isOwn, metadataOf, type OmeImage, type OmeXml, placePlanes } from './ome-xml.ts';

/** The parts of the description's images that lie in its own file. */
export function ownImages(ome: OmeXml): OmeImage[] {
  return ome.images
    .map((image) => ({ ...image, blocks: image.blocks.filter((block) => isOwn(block, ome)) }))
    .filter(({ blocks }) => blocks.length > 0);
}

/** Whether the images are of one size and type, and have the same axes. */
export function areAlike(images: readonly OmeImage[]): boolean {
  const shapes = images.map((image) => {
    const { SizeX, SizeY, Type } = image.pixels.attributes;
    return JSON.stringify([SizeX, SizeY, Type, axesOf(image, 1)]);
  });
  return new Set(shapes).size <= 1;
}

/** Images that `areAlike`, such as the wells of a plate, become the slowest axis. */
export function readOme(
  ome: OmeXml,
  pages: readonly number[],
  samplesPerPixel: number,
): StackDescription {
  if (ome.metadataFile !== undefined)
    return { axes: plainPages(pages.length), metadata: { dialect: 'ome' }, isUnexplained: true };
  const images = ownImages(ome);
  if (images.length === 0)
    return { ...unexplained('OME', pages.length), metadata: { dialect: 'ome' } };

  const present = new Set(pages);
  let claimed = 0;
  const placed = images.flatMap((image, index) => {
    const planes = placePlanes(image, samplesPerPixel, pages[pages.length - 1] + 1);
    checkPlaneCount((claimed += planes.length));
    return planes
      .filter(({ item }) => present.has(item.page))
      .map(({ at, item }) => ({ at: [...at, index], item: item.page }));
  });
  const indices = new Set(placed.map(({ at }) => at.at(-1)));
  const shown = images.filter((_, index) => indices.has(index));
  if (!areAlike(shown)) {
    const differ = `The file's ${shown.length} images differ in their axes, so its ${pages.length} pages were treated as unrelated pictures.`;
    return {
      ...unexplained('OME', pages.length),
      losses: [differ],
      metadata: metadataOf(shown[0], []),
    };
  }
  const axes = axesOf(images[0], samplesPerPixel);
  const grid = gridOf([...axes, { name: 'page' }], placed);
  const placedPages = new Set(placed.map(({ item }) => item));
  if (!grid || placed.length !== pages.length || placedPages.size !== pages.length)
    return { ...unexplained('OME', pages.length), metadata: metadataOf(images[0], []) };
  const channelSteps = grid.used[axes.findIndex(({ name }) => name === 'c')] ?? [];
  return { axes: grid.axes, positions: grid.items, metadata: metadataOf(images[0], channelSteps) };
}
