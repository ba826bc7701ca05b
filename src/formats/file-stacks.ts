// Stacks that are spread over files, each of which gets a result of its own.
import { KindredError } from '../core/errors.ts';
import { planeCountOf, tidyAxes } from './image/axes.ts';
import type { FileSet } from './image/format.ts';
import { gridOf } from './image/grid.ts';
import { checkPlaneCount } from './image/limits.ts';
import type { Axis, Layout, Picture, Samples } from './image/picture.ts';
import { blankPlane } from './image/samples.ts';
import { explaining } from './io/problems.ts';
import type { Sequence } from './labels/sequence-names.ts';
import { openPicture } from './open.ts';

/** Files of many planes stay open between reads, up to this number. */
const OPEN_FILES = 32;

export interface Member {
  readonly layout: Layout;
  /** Where each of its own planes lies in the stack. One that was never acquired lies nowhere. */
  readonly planes: readonly (number | undefined)[];
}

export interface OpenStack {
  readonly picture: Picture;
  /** By path. A file that is damaged, or unlike the rest, is not among them. */
  readonly members: ReadonlyMap<string, Member>;
}

export interface FileStack extends FileSet {
  /** Nothing, if too few of its files are sound and alike. */
  open(signal?: AbortSignal): Promise<OpenStack | undefined>;
}

/** Closed again, so that only what they say of themselves is of use. Damaged files are left out. */
async function* lookAtEach(
  paths: readonly string[],
  signal?: AbortSignal,
): AsyncGenerator<Picture> {
  for (const path of paths) {
    signal?.throwIfAborted();
    const picture = await openPicture(path).catch((error: unknown) => {
      if (!(error instanceof KindredError)) throw error;
    });
    await picture?.close();
    if (picture) yield picture;
  }
}

/** One series of the OME-TIFF set that the file at `path` belongs to. */
export function stackOfSet(path: string, series: number, set: FileSet): FileStack {
  return {
    ...set,
    async open(signal) {
      const picture = await openPicture(path, { series });
      // Its planes are read from whichever file holds them.
      await picture.close();
      const members = new Map<string, Member>();
      for await (const member of lookAtEach(set.files, signal)) {
        const planes = picture.planesOf?.(member) ?? [];
        if (planes.length > 0) members.set(member.path, { layout: member.layout, planes });
      }
      const present = new Set([...members.values()].flatMap(({ planes }) => planes));
      const readPlane = (index: number): Promise<Samples> =>
        present.has(index) ? picture.readPlane(index) : Promise.resolve(blankPlane(picture.layout));
      const origin = { ...picture.origin, losses: [] };
      return members.size > 0 ? { picture: { ...picture, origin, readPlane }, members } : undefined;
    },
  };
}

class OpenFiles {
  private readonly open = new Map<string, { picture: Promise<Picture>; readers: number }>();

  constructor(private readonly limit: number) {}

  async read(path: string, index: number): Promise<Samples> {
    const entry = this.open.get(path) ?? { picture: openPicture(path), readers: 0 };
    this.open.delete(path);
    this.open.set(path, entry);
    entry.readers++;
    try {
      return await (await entry.picture).readPlane(index);
    } finally {
      entry.readers--;
      await this.closeBeyond(this.limit);
    }
  }

  async closeBeyond(count: number): Promise<void> {
    for (const [path, { picture, readers }] of this.open) {
      if (this.open.size <= count) return;
      if (readers > 0) continue;
      this.open.delete(path);
      await picture.then((each) => each.close()).catch(() => {});
    }
  }
}

/** The files' own axes come first. Unlabelled numbers count time, where anything else is labelled. */
function axesAcross({ axes }: Sequence, own: readonly Axis[]): Omit<Axis, 'size'>[] {
  const isTimed = [...axes, ...own.map(({ name }) => name)].some(
    (name) => name === 'z' || name === 't',
  );
  return axes.map((axis, at) => {
    const name = axis === 'page' && isTimed ? 't' : axis;
    const continuesOwn = at === 0 && own.at(-1)?.name === name;
    return { name: !continuesOwn && own.some((each) => each.name === name) ? 'other' : name };
  });
}

async function openSequence(
  sequence: Sequence,
  signal?: AbortSignal,
): Promise<OpenStack | undefined> {
  const kinds = new Map<string, { first: Picture; paths: Set<string> }>();
  for await (const picture of lookAtEach(
    sequence.files.map(({ item }) => item),
    signal,
  )) {
    const key = JSON.stringify(picture.layout);
    const kind = kinds.get(key) ?? { first: picture, paths: new Set() };
    kinds.set(key, kind);
    kind.paths.add(picture.path);
  }
  const commonest = [...kinds.values()].sort((a, b) => b.paths.size - a.paths.size).at(0);
  if (!commonest || commonest.paths.size < 2) return undefined;
  const { first, paths } = commonest;
  const own = first.layout;
  const grid = gridOf(
    axesAcross(sequence, own.axes),
    sequence.files.filter(({ item }) => paths.has(item)),
  );
  if (!grid) {
    throw new KindredError(
      `${first.path}: the numbers of its sequence do not form a stack. Two files have the same numbers, or most are missing.`,
    );
  }
  const axes = tidyAxes([...own.axes, ...grid.axes]);
  const layout = { ...own, axes, planeCount: planeCountOf(axes) };
  await explaining(first.path, 'read', () => checkPlaneCount(layout.planeCount));
  const members = new Map<string, Member>();
  grid.items.forEach((path, place) => {
    const planes = Array.from({ length: own.planeCount }, (_, at) => place * own.planeCount + at);
    if (path) members.set(path, { layout: own, planes });
  });
  const files = new OpenFiles(own.planeCount > 1 ? OPEN_FILES : 0);
  const picture: Picture = {
    path: first.path,
    series: { index: 0, count: 1 },
    layout,
    metadata: { ...first.metadata, channels: [] },
    origin: { lossy: first.origin.lossy, losses: [], extras: [] },
    readPlane(index) {
      const path = grid.items[Math.floor(index / own.planeCount)];
      return path ? files.read(path, index % own.planeCount) : Promise.resolve(blankPlane(layout));
    },
    close: () => files.closeBeyond(0),
  };
  return { picture, members };
}

export function stackOfSequence(sequence: Sequence): FileStack {
  return {
    files: sequence.files.map(({ item }) => item),
    open: (signal) => openSequence(sequence, signal),
  };
}
