import { KindredError } from '../../core/errors.ts';
import { planeCountOf, sizeAlong } from '../image/axes.ts';
import type { Axis, Layout, Picture } from '../image/picture.ts';
import { blankPlane } from '../image/samples.ts';
import { findAlternation } from './alternation.ts';
import { completeAxes, parseAxes } from './declared-axes.ts';
import { glanceAt } from './glance.ts';

/** Transparency is flat over most of a picture. */
const RESTLESS = 0.5;

function relabel(picture: Picture, change: Partial<Layout>, ...remarks: string[]): Picture {
  const { metadata, findings = [] } = picture;
  const layout = { ...picture.layout, ...change };
  const hasSameChannels = sizeAlong(layout.axes, 'c') === sizeAlong(picture.layout.axes, 'c');
  return {
    ...picture,
    layout,
    metadata: hasSameChannels ? metadata : { ...metadata, channels: [] },
    findings: [...findings, ...remarks],
    readPlane: (index) =>
      index >= picture.layout.planeCount && index < layout.planeCount
        ? Promise.resolve(blankPlane(layout))
        : picture.readPlane(index),
  };
}

function withDeclaredAxes(picture: Picture, list: string): Picture {
  const { planeCount } = picture.layout;
  const axes = completeAxes(parseAxes(list), planeCount);
  if (axes) return relabel(picture, { axes });
  const pages = planeCount === 1 ? 'only page' : `${planeCount} pages`;
  throw new KindredError(
    `${picture.path}: the axes "${list}" do not fit its ${pages}. Their sizes must multiply to that.`,
  );
}

/** Two detectors that share one noise model lose the dim one's peaks. */
async function withChannelsApart(picture: Picture): Promise<Picture> {
  const { layout, metadata } = picture;
  // ImageJ calls the pages of any plain stack slices.
  const unlabelled =
    metadata.dialect === 'imagej' ? ['page', 'z'] : metadata.dialect === 'ome' ? [] : ['page'];
  if (layout.axes.length !== 1 || !unlabelled.includes(layout.axes[0].name)) return picture;
  const size = await findAlternation(picture);
  if (!size) return picture;
  const axes: Axis[] = [
    { name: 'c', size },
    { name: layout.axes[0].name, size: Math.ceil(layout.planeCount / size) },
  ];
  const finding = `The pages take turns between ${size} levels of brightness or noise`;
  // Only a TIFF can end in the middle of a frame.
  if (planeCountOf(axes) > layout.planeCount && layout.format !== 'tiff')
    return relabel(
      picture,
      {},
      `${finding}, but do not divide into ${size} channels, so they share one measure of the noise.`,
    );
  const remark = `${finding}, so they were cleaned as ${size} channels. Declare the axes if they are something else.`;
  return relabel(picture, { axes, planeCount: planeCountOf(axes) }, remark);
}

/** Writers that are given four slices or channels often label them as colour and alpha. */
async function doubtAlpha(picture: Picture): Promise<Picture> {
  const { layout } = picture;
  if (layout.format !== 'tiff' || layout.alpha === 'none') return picture;
  const plane = await picture.readPlane(0);
  const last = layout.samplesPerPixel - 1;
  const [alpha, ...others] = [last, ...Array(last).keys()].map((place) =>
    glanceAt(plane, layout, place),
  );
  const calmest = Math.min(...others.map(({ roughness }) => roughness));
  if (!(alpha.unrest > RESTLESS && alpha.roughness > calmest / 2)) return picture;
  const remark =
    'What the file calls transparency is as noisy as the rest, and was left as it is. ' +
    'If it is a slice or a channel, save the file as a grey stack.';
  return relabel(picture, {}, remark);
}

/**
 * Says what the planes are where the file does not, or is wrong: as the user declares in `axes`,
 * or else as the first samples show. No plane changes its place.
 */
export async function labelPicture(picture: Picture, axes?: string): Promise<Picture> {
  const labelled =
    axes === undefined ? await withChannelsApart(picture) : withDeclaredAxes(picture, axes);
  return doubtAlpha(labelled);
}
