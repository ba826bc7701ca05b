import { planeCountOf, sizeAlong, tidyAxes } from '../../image/axes.ts';
import type { Axis, Metadata } from '../../image/picture.ts';
import { MICROMETRE, positive } from '../../image/units.ts';
import type { Directory } from '../../metadata/directory.ts';
import { TAG } from '../../metadata/tags.ts';
import { inOrder, type StackDescription } from './description.ts';

/** Versions 4 and 5 name their settings without the parts that later ones add. */
type Settings = (...names: string[]) => string | undefined;

const CENTIMETRES = 3;

/** The acquisition's settings: in the Software tag since 2016, and in the description before. */
export function scanImageText(directory: Directory): string | undefined {
  return [TAG.software, TAG.description]
    .flatMap((code) => directory.texts(code))
    .find((text) => /^(SI\.|scanimage\.SI|state\.acq\.)/m.test(text));
}

function settingsIn(text: string): Settings {
  const lines = text.matchAll(/^(?:(?:scanimage\.)?SI\d?|state)\.([\w.]+) ?= ?(.*)$/gm);
  const values = new Map(Array.from(lines, ([, name, value]) => [name, value.trim()]));
  return (...names) => names.map((name) => values.get(name)).find(Boolean);
}

function frameNumberOf(directory: Directory | undefined): string | undefined {
  return /^frameNumbers = (\d+)/m.exec(directory?.texts(TAG.description)[0] ?? '')?.[1];
}

/** Slowest last, and that one without an end. */
function framesAndSlices(setting: Settings): Axis[] {
  const count = (...names: string[]): number => Math.floor(positive(setting(...names)) ?? 1) || 1;
  const isOn = (...names: string[]): boolean => /^(true|1)$/.test(setting(...names) ?? '');
  const isStack = setting('hStackManager.enable') === undefined || isOn('hStackManager.enable');
  const slices = count(
    'hStackManager.actualNumSlices',
    'hStackManager.numSlices',
    'stackNumSlices',
    'acq.numberOfZSlices',
  );
  const time: Axis = { name: 't', size: Infinity };
  if (!isStack || slices === 1) return [time];
  const taken = count('hStackManager.framesPerSlice', 'acqNumFrames', 'acq.numberOfFrames');
  const averaged = isOn('acq.averaging')
    ? taken
    : count('hScan2D.logAverageFactor', 'acqNumAveragedFrames');
  const frames = Math.ceil(taken / averaged);
  if (isOn('hFastZ.enable', 'fastZEnable')) {
    // The frames of the flyback are saved too.
    const perVolume = count(
      'hStackManager.numFramesPerVolumeWithFlyback',
      'hFastZ.numFramesPerVolume',
    );
    if (perVolume > frames * slices) return [{ name: 'z', size: perVolume }, time];
  }
  const z: Axis = { name: 'z', size: slices };
  return frames > 1
    ? [{ name: 't', size: frames }, z, { name: 'other', size: Infinity }]
    : [z, time];
}

function calibration(
  first: Directory,
  setting: Settings,
  axes: readonly Axis[],
): Partial<Metadata> {
  const [x, y] = [TAG.xResolution, TAG.yResolution].map((code) => first.ratio(code));
  const step = setting('hStackManager.actualStackZStepSize', 'hStackManager.stackZStepSize');
  const z = sizeAlong(axes, 'z') > 1 ? positive(Math.abs(Number(step))) : undefined;
  const time = axes.findIndex(({ name }) => name === 't');
  const between = planeCountOf(axes.slice(0, time).filter(({ name }) => name !== 'c'));
  const period =
    Number(setting('hRoiManager.scanFramePeriod')) *
    Number(setting('hScan2D.logAverageFactor') ?? 1);
  const isTimed = time >= 0 && (between === 1 || /^(true|1)$/.test(setting('hFastZ.enable') ?? ''));
  const isScaled = x && y && first.number(TAG.resolutionUnit) === CENTIMETRES;
  return {
    pixelSize: isScaled ? { x: 1e4 / x, y: 1e4 / y, z, unit: MICROMETRE } : undefined,
    frameInterval: isTimed ? positive(period * between) : undefined,
  };
}

/** The saved channels alternate page by page. */
export function readScanImage(
  text: string,
  [first, second]: readonly [Directory, Directory?],
  count: number,
): StackDescription {
  const setting = settingsIn(text);
  const saved = setting('hChannels.channelSave', 'channelsSave')?.match(/\d+/g) ?? [];
  const stated = saved.length || Math.floor(positive(setting('acq.numberOfChannelsSave')) ?? 1);
  // A channel that was taken out of a file often keeps the file's settings.
  const isSplit = frameNumberOf(first) !== frameNumberOf(second);
  const planned = tidyAxes([
    { name: 'c', size: isSplit ? 1 : stated },
    ...framesAndSlices(setting),
  ]);
  const stack = inOrder('ScanImage', planned, count);
  const names = saved.length === sizeAlong(stack.axes, 'c') ? saved : [];
  const metadata: Metadata = {
    dialect: 'scanimage',
    ...calibration(first, setting, stack.axes),
    channels: names.map((number) => ({ name: `Channel ${number}` })),
    annotations: [{ namespace: 'scanimage.org/settings', text }],
  };
  return { ...stack, metadata };
}
