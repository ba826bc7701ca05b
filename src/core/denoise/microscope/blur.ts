// In one frame that holds far less signal than noise, whatever adapts to the specimen also adapts to
// the noise. A plain blur does not, and the mean of the two beats both.
import { meanProduct, Raster, scoped, smooth } from '../../kernels/index.ts';

const WIDTHS = [1, 1.25, 1.55, 1.9, 2.3, 2.8, 3.4, 4.2, 5.2, 6.5];
const MOST_SHARE = 0.55;
/** The ratio of the specimen's variance to the noise's at which the blur's share is halved. */
const FAINT = 0.4;
/** Where the estimate differs from the blur by this share of the noise's variance, it is trusted. */
const PLAIN_DETAIL = 0.1;

/** Improves the estimate of one frame in place. `sigmas` are those of the noise. */
export function blendWithBlur(estimate: Raster, noisy: Raster, sigmas: Raster): void {
  scoped(() => {
    const work = new Raster(noisy).mix(1, noisy, -1, estimate);
    const noise = meanProduct(work, work);
    work.shift(estimate, -meanProduct(estimate, work.fill(1)));
    const share = MOST_SHARE / (1 + (meanProduct(work, work) / noise / FAINT) ** 6);
    if (!(share > 0.02)) return;
    const change = bestBlur(noisy, noise);
    change.mix(1, change, -1, estimate);
    smooth(work, work.divide(change, sigmas).multiply(work, work), 2);
    change.divide(change, work.scale(1 / PLAIN_DETAIL).shift(work, 1));
    estimate.mix(1, estimate, share, change);
  });
}

/** The Gaussian blur with the least risk, by Stein's unbiased estimate. */
function bestBlur(noisy: Raster, noise: number): Raster {
  const work = new Raster(noisy);
  const risks = WIDTHS.map((width) => {
    smooth(work, noisy, width).mix(1, work, -1, noisy);
    return meanProduct(work, work) + noise / (Math.PI * width ** 2);
  });
  return smooth(work, noisy, WIDTHS[risks.indexOf(Math.min(...risks))]);
}
