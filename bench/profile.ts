import type { Profiler } from 'node:inspector';
import { Session } from 'node:inspector/promises';
import { loadWeights } from '../src/engine/sources/weights.ts';
import { enableRelaxedSimd } from '../src/engine/workers/v8-flags.ts';
import { runMethod } from '../src/core/methods/contract/method.ts';
import { findMethod, resolveOptions } from '../src/core/methods/registry.ts';
import { costInput, YARDSTICK_SIGMA } from './support/yardstick.ts';

const SIDE = 512;
const SECONDS = 3;

/** The work that each exported kernel belongs to. */
const FAMILIES: Record<string, readonly string[]> = {
  matching: ['listWindow', 'addDistances', 'selectNearest', 'nearest'],
  'gathering, aggregating': ['gather', 'centre', 'scatter', 'inverseRowEnergies'],
  products: ['multiply', 'transpose', 'addToDiagonal'],
  Cholesky: ['cholesky'],
  eigenpairs: ['eigen'],
  'sliding DCT': ['thresholdBand'],
  'kernel Wiener filter': [
    'fft',
    'exponential',
    'narrowKernel',
    'modulate',
    'shrinkSpectrum',
    'addBlock',
  ],
};

/** Where the time of one warm tile goes, for the methods named, or else for the presets. */
export async function run(named: string[]): Promise<void> {
  enableRelaxedSimd();
  const [samples] = (await costInput(undefined, SIDE)).planes;
  const noisy = { width: SIDE, height: SIDE, depth: 1, channels: [Float32Array.from(samples)] };
  const session = new Session();
  session.connect();
  await session.post('Profiler.enable');
  for (const id of named.length > 0 ? named : ['fast', 'balanced', 'best']) {
    const method = findMethod(id);
    const settings = {
      sigma: YARDSTICK_SIGMA,
      origin: { x: 0, y: 0 },
      options: resolveOptions(method),
      weights: await loadWeights(method),
      checkpoint() {},
    };
    runMethod(method, noisy, settings);
    await session.post('Profiler.start');
    const start = performance.now();
    let tiles = 0;
    for (; performance.now() < start + 1000 * SECONDS; tiles++) runMethod(method, noisy, settings);
    const microseconds = (1000 * (performance.now() - start)) / (tiles * SIDE ** 2);
    const { profile } = await session.post('Profiler.stop');
    console.log(`${id}: ${microseconds.toFixed(2)} µs a pixel`);
    for (const [family, share] of shares(profile))
      console.log(`  ${family.padEnd(28)}${(100 * share).toFixed(0).padStart(4)}%`);
  }
}

/** Each family's share of the samples, largest first. A kernel's inner functions count as its own. */
function shares({ nodes }: Profiler.Profile): [string, number][] {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const total = nodes.reduce((sum, { hitCount = 0 }) => sum + hitCount, 0);
  const found = new Map<string, number>();
  const visit = (
    { callFrame, hitCount = 0, children = [] }: Profiler.ProfileNode,
    outer?: string,
  ): void => {
    const kernel = /assembly\/[\w-]+\/(\w+)$/.exec(callFrame.functionName)?.[1];
    const family = outer ?? (kernel && familyOf(kernel));
    const name = family ?? 'JavaScript, copying';
    found.set(name, (found.get(name) ?? 0) + hitCount / total);
    for (const child of children) visit(byId.get(child)!, family);
  };
  visit(nodes[0]);
  return [...found].sort((a, b) => b[1] - a[1]);
}

function familyOf(kernel: string): string {
  return (
    Object.keys(FAMILIES).find((family) => FAMILIES[family].includes(kernel)) ?? 'other kernels'
  );
}
