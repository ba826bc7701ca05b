import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Decoder, FileSet, Series } from '../image/format.ts';
import { gridOf } from '../image/grid.ts';
import type { Layout, Picture } from '../image/picture.ts';
import { blankPlane, samePlanes } from '../image/samples.ts';
import { decodeText } from '../io/bytes.ts';
import { type InputFile, usingFile } from '../io/input-file.ts';
import { damaged, explaining } from '../io/problems.ts';
import { TiffStructure } from '../metadata/structure.ts';
import { COMPRESSION, TAG } from '../metadata/tags.ts';
import { checkXmlLength } from '../metadata/xml.ts';
import { DECODING_TAGS, listPages } from './chain.ts';
import { decodePage } from './chunks.ts';
import { colourLayoutOf } from './colour.ts';
import { ownImages } from './dialects/ome-read.ts';
import { renameInXml } from './dialects/ome-rename.ts';
import { isOmeXml } from './dialects/ome-write.ts';
import {
  axesOf,
  type Block,
  isOwn,
  metadataOf,
  type OmeImage,
  type OmeXml,
  parseOme,
  placePlanes,
} from './dialects/ome-xml.ts';
import { type Page, pageOf } from './page.ts';
import type { TiffParts } from './plan.ts';

/** The path of the file that holds a block. */
type Locate = (block: Block) => string;

/** Reads the pages of any number of files, none of which is kept open. */
class Pages {
  private readonly chains = new Map<string, Promise<number[]>>();

  /** `work` is given nothing if the file ends before that page. */
  use<T>(
    path: string,
    position: number,
    work: (page: Page | undefined, file: InputFile) => T | Promise<T>,
  ): Promise<T> {
    return explaining(path, 'read', () =>
      usingFile(path, async (file) => {
        const structure = await TiffStructure.open(file);
        const offset = (await this.chainOf(path, structure))[position] as number | undefined;
        const read =
          offset === undefined ? undefined : await structure.read(offset, { only: DECODING_TAGS });
        return work(read && pageOf(read.directory, file.size), file);
      }),
    );
  }

  private chainOf(path: string, structure: TiffStructure): Promise<number[]> {
    const list = async (): Promise<number[]> => {
      const offsets: number[] = [];
      for await (const { offset } of listPages(structure, true)) offsets.push(offset);
      return offsets;
    };
    const chain = this.chains.get(path) ?? list();
    this.chains.set(path, chain);
    return chain;
  }
}

async function openImage(image: OmeImage, locate: Locate, pages: Pages): Promise<Decoder<never>> {
  const [block] = image.blocks;
  const first = await pages.use(locate(block), Number(block.attributes.IFD ?? 0), (page) => page);
  if (!first) throw damaged('its description names a page that it lacks');
  const axes = axesOf(image, first.samplesPerPixel);
  const grid = gridOf(axes, placePlanes(image, first.samplesPerPixel));
  if (!grid) throw damaged('its description does not say where its planes are');
  const layoutOf = (page: Page): Layout => ({
    format: 'tiff',
    width: page.width,
    height: page.height,
    ...colourLayoutOf(page),
    orientation: 1,
    planeCount: grid.items.length,
    axes: grid.axes,
  });
  const layout = layoutOf(first);
  const keyOf = (path: string, page?: number): string => `${page} ${path}`;
  const indices = new Map(
    grid.items.map((plane, index) => [plane && keyOf(locate(plane.block), plane.page), index]),
  );
  return {
    layout,
    metadata: metadataOf(image, grid.used[axes.findIndex(({ name }) => name === 'c')] ?? []),
    origin: {
      lossy: first.compression === COMPRESSION.jpeg,
      losses: [],
      extras: ['the rest of the OME description'],
    },
    files: [...new Set(image.blocks.map(locate))],
    planesOf({ path, origin, layout: own }: Picture) {
      const positions = (origin.parts as TiffParts | undefined)?.positions ?? [];
      const isPlaced = (page?: number): boolean =>
        page === undefined || indices.has(keyOf(path, page));
      const fits = samePlanes(own, layout) && positions.every(isPlaced);
      return fits ? positions.map((page) => indices.get(keyOf(path, page))) : [];
    },
    async readPlane(index) {
      const plane = grid.items[index];
      if (!plane) return blankPlane(layout);
      return pages.use(locate(plane.block), plane.page, (page, file) => {
        if (!page) return blankPlane(layout);
        if (!samePlanes(layoutOf(page), layout))
          throw damaged('the planes of one image differ in size or type');
        return decodePage(file, page);
      });
    },
  };
}

/** A series for each image, with the planes that lie wherever `locate` says. */
export function seriesOf(images: readonly OmeImage[], locate: Locate): Series<never>[] {
  const pages = new Pages();
  return images.map((image) => ({ name: image.name, open: () => openImage(image, locate, pages) }));
}

/** The description of a set, from its first TIFF or from a companion file of XML alone. */
function readDescription(path: string): Promise<{ xml: string; companion?: FileSet['companion'] }> {
  return explaining(path, 'read', () =>
    usingFile(path, async (file) => {
      if (/\.(tiff?|btf|tf[28])$/i.test(path)) {
        const structure = await TiffStructure.open(file);
        const { directory } = await structure.read(structure.firstOffset);
        return { xml: directory.texts(TAG.description).find(isOmeXml) ?? '' };
      }
      checkXmlLength(file.size);
      const bytes = await file.read(0, file.size);
      const contentFor = (others: ReadonlyMap<string, string>): Buffer =>
        renameInXml(bytes, { others });
      return { xml: decodeText(bytes), companion: { path, contentFor } };
    }),
  );
}

/** The images of the set that the file belongs to, or else its own, if it has several. */
export async function omeImages(path: string, own: OmeXml): Promise<Series<never>[]> {
  const alone = ownImages(own).length > 1 ? seriesOf(ownImages(own), () => path) : [];
  const isAlone = own.images.every(({ blocks }) => blocks.every((block) => isOwn(block, own)));
  if (isAlone && own.metadataFile === undefined) return alone;

  // Only names in this list are followed, so a description leads nowhere outside its folder.
  const present = new Set(await readdir(dirname(path)));
  const beside = (name: string): string =>
    name === basename(path) ? path : join(dirname(path), name);
  if (own.metadataFile !== undefined && !present.has(own.metadataFile)) return alone;
  const held =
    own.metadataFile === undefined ? undefined : await readDescription(beside(own.metadataFile));
  const ome = held ? { ...parseOme(held.xml, ''), ownUuid: own.ownUuid } : own;
  const locate: Locate = (block) => (isOwn(block, ome) ? path : beside(block.fileName ?? ''));
  const images = ome.images
    .map((image) => ({
      ...image,
      blocks: image.blocks.filter(
        (block) => isOwn(block, ome) || present.has(block.fileName ?? ''),
      ),
    }))
    .filter(({ blocks }) => blocks.length > 0);

  const files = images.map(({ blocks }) => [...new Set(blocks.map(locate))]);
  const all = files.flat();
  // A file with parts of two images could not be written from either.
  if (all.length < 2 || !all.includes(path) || new Set(all).size < all.length) return alone;
  return seriesOf(images, locate).map((series, index) => ({
    ...series,
    set: { files: files[index], companion: held?.companion },
  }));
}
