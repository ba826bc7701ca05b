import { create } from 'zustand';
import { indexOf, messageOf, stepsOf } from '../../protocol/index.ts';
import type { PictureInfo, Point, Range } from '../../protocol/index.ts';
import type { Camera } from '../viewer/viewport.ts';
import { client } from './connection.ts';
import { defaultLut, type LutName } from './luts.ts';
import { useWorkbench } from './workbench.ts';

export interface Display {
  readonly range: Range;
  readonly lut: LutName;
  readonly isInComposite: boolean;
}

export interface Line {
  readonly from: Point;
  readonly to: Point;
}

/** The picture on view, and how it is being looked at. None of this reaches the saved file. */
export interface Picture {
  readonly id: number;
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

export function channelsOnView({ isComposite, channel, displays }: Picture): number[] {
  if (!isComposite) return [channel];
  return displays.flatMap(({ isInComposite }, index) => (isInComposite ? [index] : []));
}

export function followCurrentPicture(): void {
  let opening: AbortController | undefined;
  useWorkbench.subscribe(({ current: id }, before) => {
    if (id === before.current) return;
    opening?.abort();
    usePicture.setState({}, true);
    if (id === null) return;
    const { signal } = (opening = new AbortController());
    client.ask('describe', { id }, signal).then(
      (info) => usePicture.setState({ picture: firstLook(id, info) }),
      (error) => signal.aborted || usePicture.setState({ error: messageOf(error) }),
    );
  });
}

function firstLook(id: number, info: PictureInfo): Picture {
  const { channels, isColour } = info;
  return {
    id,
    info,
    frame: info.firstFrame,
    channel: 0,
    isComposite: !isColour && channels.length > 1 && channels.length <= MOST_COMPOSITE_CHANNELS,
    displays: channels.map((channel, index) => ({
      range: channel.range,
      lut: defaultLut(channel, index, channels),
      isInComposite: true,
    })),
  };
}
