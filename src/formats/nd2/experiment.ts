import { planeCountOf } from '../image/axes.ts';
import { positive } from '../image/units.ts';
import type { Variant } from './variant.ts';

const LOOP = { time: 1, position: 2, depth: 4, spectral: 6, phasedTime: 8 };

/** One of the nested loops that took the frames. */
export interface Loop {
  readonly name: 't' | 'z' | 'position' | 'other';
  readonly size: number;
  /** In seconds or micrometres. */
  readonly step?: number;
  readonly positionNames?: readonly (string | undefined)[];
}

function secondsOf(period: Variant | undefined): number | undefined {
  const planned = positive(period?.number('dPeriod'));
  const milliseconds = planned ?? positive(period?.number('dAvgPeriodDiff'));
  return milliseconds && milliseconds / 1000;
}

/** What was set up but not ticked stays in the file. */
function ticked<T>(items: readonly T[], flags: readonly boolean[] | undefined): T[] {
  return items.filter((_, at) => flags?.[at] ?? true);
}

function positionLoop(level: Variant, settings: Variant, count: number): Loop {
  const flags = level.flags('pItemValid') ?? settings.flags('pItemValid');
  const points = settings.child('Points').children;
  const positionNames = ticked(points, flags).map(
    (point) => point.text('dPosName') ?? point.text('pPosName'),
  );
  // Older files have a list for each coordinate, and no points.
  const unticked = flags?.slice(0, count).filter((flag) => !flag).length ?? 0;
  const size = points.length > 0 ? positionNames.length : count - unticked;
  return { name: 'position', size, positionNames };
}

function loopOf(level: Variant): Loop {
  const wrapped = level.child('uLoopPars');
  const settings = wrapped.entries.length === 1 ? (wrapped.children[0] ?? wrapped) : wrapped;
  const size = settings.number('uiCount') ?? 0;
  switch (level.number('eType')) {
    case LOOP.time:
      return { name: 't', size, step: secondsOf(settings) };
    case LOOP.phasedTime: {
      const phases = ticked(settings.child('pPeriod').children, settings.flags('pPeriodValid'));
      const total = phases.reduce((sum, phase) => sum + (phase.number('uiCount') ?? 0), 0);
      const steps = new Set(phases.map(secondsOf));
      return { name: 't', size: total, step: steps.size === 1 ? [...steps][0] : undefined };
    }
    case LOOP.depth: {
      const range = (settings.number('dZHigh') ?? 0) - (settings.number('dZLow') ?? 0);
      const step = settings.number('dZStep') || range / (size - 1);
      return { name: 'z', size, step: positive(Math.abs(step)) };
    }
    case LOOP.position:
      return positionLoop(level, settings, size);
    default:
      return { name: 'other', size: level.number('eType') ? size : 0 };
  }
}

/** The loops from this level inwards, fastest first. */
export function loopsOf(level: Variant): Loop[] {
  // Each phase of a time loop may have a branch of its own. They are alike, or the longest counts.
  const branches = level.child('ppNextLevelEx').children.map(loopsOf);
  const inner = branches.reduce((a, b) => (planeCountOf(b) > planeCountOf(a) ? b : a), []);
  // A frame holds all the channels, so their loop takes no frames.
  if (level.number('eType') === LOOP.spectral) return inner;
  const loop = loopOf(level);
  return Number.isInteger(loop.size) && loop.size > 0 ? [...inner, loop] : [];
}

/** An acquisition that was stopped has fewer frames than its loops planned. */
export function fitLoops(loops: readonly Loop[], frameCount: number): Loop[] {
  if (planeCountOf(loops) === 1) return [{ name: 't', size: frameCount }];
  return loops.map((loop, at) => ({
    ...loop,
    size: Math.min(loop.size, Math.ceil(frameCount / planeCountOf(loops.slice(0, at)))),
  }));
}
