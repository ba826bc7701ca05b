import { addNoise, psnr, scene } from '../support/pictures.ts';
import { denoise } from './run.ts';

/** A method's PSNR on the generated scene at σ 25, where no Gaussian blur reaches 26 dB. */
export function sceneScore(id, { channels = 1, ...run } = {}) {
  const truth = scene({ width: 80, height: 72, channels });
  return psnr(denoise(id, addNoise(truth, 25), 25, run), truth);
}
