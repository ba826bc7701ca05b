import { Features, Filter, Matrix, scaleColumns, scoped, Vector } from '../../kernels/index.ts';
import type { Model } from '../learned/weights.ts';
import { softmax } from './attention.ts';
import { networkMethod } from './method.ts';
import { readConvolution, times } from './weights.ts';
import type { Network } from './window.ts';

export const nsr = networkMethod(
  {
    id: 'nsr',
    title: 'NSR (small)',
    summary: 'A small residual network that blends its kernels anew for each part of the picture.',
    paper: {
      authors: 'Y. Fan, J. Yu, Y. Mei, Y. Zhang, Y. Fu, D. Liu and T. S. Huang',
      title: 'Neural sparse representation for image restoration',
      venue: 'NeurIPS',
      year: 2020,
    },
    cost: 21,
  },
  loadNsr,
);

export function loadNsr(model: Model): Network {
  const [pixels, width] = [model.setting('fold') ** 2, model.setting('width')];
  const wide = width * model.setting('expansion');
  const head = readConvolution(model, 'head', { inputs: pixels, outputs: width });
  const blocks = times(model.setting('blocks'), (at) => [
    new GatedConvolution(model, `blocks.${at}.first`, width, wide),
    new GatedConvolution(model, `blocks.${at}.second`, wide, width),
  ]);
  const tail = readConvolution(model, 'tail', { inputs: width, outputs: pixels });
  return (noisy) => {
    const features = noisy.convolve(head);
    for (const [first, second] of blocks) {
      scoped(() => features.add(second.apply(first.apply(features).rectify())));
    }
    return features.convolve(tail).add(noisy);
  };
}

/** Banks of kernels, of which a gate chooses a blend for each group of output channels. */
class GatedConvolution {
  private readonly banks: readonly Filter[];
  private readonly groups: number;
  private readonly gate: Filter;

  constructor(model: Model, name: string, inputs: number, outputs: number) {
    const [count, groups] = [model.setting('banks'), model.setting('groups')];
    if (outputs % groups !== 0) throw model.misfit('its groups do not divide its width');
    const weights = model.tensor(`${name}.weight`, [count * outputs, inputs, 3, 3]);
    const biases = model.tensor(`${name}.bias`, [count * outputs]);
    this.banks = times(count, (at) => {
      const bank = new Filter(3, inputs, outputs);
      bank.bias.values.set(biases.subarray(at * outputs, (at + 1) * outputs));
      return bank.setWeights(weights.subarray((at * weights.length) / count));
    });
    this.groups = groups;
    this.gate = readConvolution(model, `${name}.gate`, {
      inputs,
      outputs: count * groups,
      side: 1,
    });
  }

  apply(features: Features): Features {
    const { banks, groups } = this;
    const { inputs, columns: outputs } = banks[0];
    const evenly = new Vector(features.rows).fill(1 / features.rows);
    const logits = new Features(1, inputs).product(evenly, features).convolve(this.gate);
    const shares = softmax(
      Matrix.from(groups, banks.length, (group, bank) => logits.get(0, bank * groups + group)),
    );
    const [blend, part] = times(2, () => new Filter(3, inputs, outputs));
    const [share, zeros] = times(2, () => new Vector(outputs));
    banks.forEach((bank, at) => {
      for (let output = 0; output < outputs; output++) {
        share.put(output, shares.get(Math.floor((output * groups) / outputs), at));
      }
      blend.mix(1, blend, 1, scaleColumns(part, bank, share, zeros));
      scaleColumns(blend.bias, bank.bias, share, blend.bias);
    });
    return features.convolve(blend);
  }
}
