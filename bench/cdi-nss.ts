import type { Image } from './support/images.ts';
import { check, note } from './support/report.ts';
import { type Case, loadCases, meanPsnr, type Outcome, runCases } from './support/trial.ts';
import { mean, psnr } from './support/scores.ts';

const SIGMA = 25.5;

/**
 * CDI-NSS's paper does not name its pictures, so its gain is checked instead: over a filter as good
 * as BM3D, here NL-Ridge, run on R, G and B apart. Takes folders of colour pictures.
 */
export async function run(named: string[]): Promise<void> {
  const data = named.length > 0 ? named : ['kodak'];
  const cases = await loadCases({ data, sigma: SIGMA });
  const clean = (method: string, some: readonly Case[]): Promise<Outcome> =>
    runCases(some, ['--method', method, '--sigma', `${SIGMA}`]);
  const { cases: channels } = await clean('nl-ridge', cases.flatMap(splitChannels));
  const apart = mean(
    cases.map(({ truth }, index) => {
      const own = channels.slice(3 * index, 3 * index + 3);
      return psnr(
        { ...truth, planes: own.map(({ result }) => result.planes[0]) },
        { ...truth, planes: own.map((channel) => channel.truth.planes[0]) },
      );
    }),
  );
  const together = meanPsnr(await clean('cdi-nss', cases));
  note('nl-ridge on each channel, dB', apart);
  note('cdi-nss, dB', together);
  check('gain, dB (1.3)', together - apart, { atLeast: 1.3 - 0.15 });
}

function splitChannels({ name, noisy, truth }: Case): Case[] {
  const channelOf = ({ width, height, planes: [samples] }: Image, channel: number): Image => ({
    width,
    height,
    planes: [Float32Array.from({ length: width * height }, (_, at) => samples[3 * at + channel])],
  });
  return [0, 1, 2].map((c) => ({ name, noisy: channelOf(noisy, c), truth: channelOf(truth, c) }));
}
