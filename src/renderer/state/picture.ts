import { create } from 'zustand';
import { indexOf, messageOf, stepsOf } from '../../protocol/index.ts';
import type { Item, PictureInfo, Point, Range } from '../../protocol/index.ts';
import type { Camera } from './viewport.ts';
import { client } from './connection.ts';
import { defaultLut, type LutName } from './luts.ts';
import { currentItem, useWorkbench } from './workbench.ts';

export interface Display {
  readonly range: Range;
  readonly lut: LutName;
  readonly isInComposite: boolean;
  /** Of camera RAW, in stops. */
  readonly exposure?: number;
}

export interface Line {
  readonly from: Point;
  readonly to: Point;
}

/** The picture on view, and how it is being looked at. None of this reaches the saved file. */
export interface Picture {
  readonly id: number;
  readonly revision: number;
  readonly info: PictureInfo;
  readonly frame: number;
  readonly channel: number;
  readonly isComposite: boolean;
  readonly displays: readonly Display[];
  /** The index of the axis that is playing. */
  readonly playing?: number;
}

interface PictureState {
  readonly picture?: Picture;
  /** Why the current item could not be opened. */
  readonly error?: string;
  /** Absent while the whole picture is fitted to the window. */
  readonly camera?: Camera;
  readonly pointer?: Point & { readonly isFromKeys?: boolean };
  readonly line?: Line;
}

const MOST_COMPOSITE_CHANNELS = 6;

export const usePicture = create<PictureState>(() => ({}));

export function changePicture(changes: Partial<Picture>): void {
  usePicture.setState(({ picture }) => (picture ? { picture: { ...picture, ...changes } } : {}));
}

export function changeDisplay({ displays, channel }: Picture, changes: Partial<Display>): void {
  changePicture({ displays: displays.with(channel, { ...displays[channel], ...changes }) });
}

export function goToStep({ frame, info: { axes } }: Picture, axis: number, step: number): void {
  changePicture({ frame: indexOf(stepsOf(frame, axes).with(axis, step), axes) });
}

/** By default, plays time, or else the last axis. */
export function togglePlayback(axis?: number): void {
  const { picture } = usePicture.getState();
  if (!picture?.info.axes.length) return;
  const { axes } = picture.info;
  const time = axes.findIndex(({ name }) => name === 't');
  const wanted = axis ?? picture.playing ?? (time < 0 ? axes.length - 1 : time);
  changePicture({ playing: picture.playing === wanted ? undefined : wanted });
}

export function channelsOnView({ isComposite, channel, displays }: Picture): number[] {
  if (!isComposite) return [channel];
  return displays.flatMap(({ isInComposite }, index) => (isInComposite ? [index] : []));
}

export function followCurrentPicture(): void {
  /** How each picture was last looked at, under its id. */
  const views = new Map<number, PictureState>();
  let opening: AbortController | undefined;
  useWorkbench.subscribe((now, before) => {
    const [item, former] = [currentItem(now), currentItem(before)];
    if (item?.id === former?.id && item?.revision === former?.revision) return;
    opening?.abort();
    const { picture, camera, line } = usePicture.getState();
    if (picture) views.set(picture.id, { picture, camera, line });
    const open = new Set(now.items.map(({ id }) => id));
    for (const id of views.keys()) if (!open.has(id)) views.delete(id);
    usePicture.setState({}, true);
    if (!item) return;
    const { signal } = (opening = new AbortController());
    client.ask('describe', { id: item.id }, signal).then(
      (info) => usePicture.setState(resumeView(item, info, views.get(item.id))),
      (error) => signal.aborted || usePicture.setState({ error: messageOf(error) }),
    );
  });
}

/** The last view holds for as long as the file keeps its shape. */
function resumeView(item: Item, info: PictureInfo, last?: PictureState): PictureState {
  const shapeOf = ({ width, height, kind, axes, channels }: PictureInfo): string =>
    JSON.stringify([width, height, kind, axes, channels.map(({ lut }) => Boolean(lut))]);
  if (!last?.picture || shapeOf(last.picture.info) !== shapeOf(info)) {
    return { picture: firstView(item, info) };
  }
  const { revision } = item;
  return { ...last, picture: { ...last.picture, revision, info, playing: undefined } };
}

function firstView({ id, revision }: Item, info: PictureInfo): Picture {
  const { channels, isColour } = info;
  return {
    id,
    revision,
    info,
    frame: info.firstFrame,
    channel: 0,
    isComposite: !isColour && channels.length > 1 && channels.length <= MOST_COMPOSITE_CHANNELS,
    displays: channels.map((channel, index) => ({
      range: channel.range,
      lut: defaultLut(channel, index, channels),
      isInComposite: true,
      exposure: info.exposure,
    })),
  };
}
