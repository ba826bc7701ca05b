// A user's script. npm.check.ts compiles it strictly against the installed package, and runs it.
import { createEngine, denoiseFile, denoisePlanes, KindredError, measureNoise } from 'kindred';
import type { ChannelNoise, DenoiseOptions } from 'kindred';

const options: DenoiseOptions = { preset: 'fast', sigma: undefined };
const { output } = await denoiseFile('in.tif', { ...options, output: 'out.png' });
const [noise]: ChannelNoise[] = await measureNoise('in.tif');

const input = { width: 2, height: 2, planes: [Uint16Array.of(1, 2, 3, 4)] };
const planes: readonly Uint16Array[] = (await denoisePlanes(input, { strength: 0 })).planes;

const engine = createEngine({ threads: 1 });
const array = { data: planes[0] ?? new Uint16Array(), shape: [2, 2], axes: 'YX' };
const measured = await engine.measureNoise(array);
const data: Uint16Array = (await engine.denoise(array, { strength: 0, noise: measured })).data;
await engine.close();

// @ts-expect-error There is no such preset.
const failure: unknown = await denoiseFile('in.tif', { preset: 'slow' }).catch((error) => error);

const isExplained = failure instanceof KindredError;
console.log(JSON.stringify({ output, sigma: noise?.sigma, last: data[3], isExplained }));
