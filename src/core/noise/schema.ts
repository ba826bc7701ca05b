// Apart from the model, so that a command that reads no recipe loads no zod.
import { z } from 'zod';
import type { NoiseModel } from './model.ts';

const MOST_SCALES = 4;
const DCT_FREQUENCIES = 64;

const positive = z.number().positive();

const known = {
  version: z.literal(1),
  range: z
    .object({ low: z.number(), high: z.number() })
    .refine(({ low, high }) => low < high, 'Its low must lie below its high'),
  faults: z
    .looseObject({ hotPixels: z.boolean(), stripes: z.array(z.enum(['rows', 'columns'])) })
    .optional(),
  blank: z.array(z.int()).min(1).optional(),
  trail: z
    .tuple([z.number(), z.number()])
    .refine(([first, second]) => second > -1 && Math.abs(first) + second < 1, 'It must die away')
    .optional(),
  pattern: positive.optional(),
  map: z
    .array(z.array(positive).min(2))
    .min(2)
    .refine((rows) => rows.every((row) => row.length === rows[0].length), 'Its rows must be alike')
    .optional(),
};

const curve = z
  .array(z.object({ level: z.number(), sigma: positive }))
  .min(1)
  .refine(
    (points) => points.every(({ level }, at) => at === 0 || level > points[at - 1].level),
    'Its levels must rise',
  );

const shaped = z
  .looseObject({
    ...known,
    kind: z.literal('shaped'),
    curves: z.array(curve).min(1),
    photons: z.array(z.looseObject({ gain: positive, offset: z.number() })).optional(),
    scales: z.array(z.array(positive)).min(1).max(MOST_SCALES),
    frequencies: z.array(z.array(positive).length(DCT_FREQUENCIES)).optional(),
    linearWhite: positive.optional(),
    isDoubtful: z.boolean().optional(),
  })
  .superRefine(({ curves, photons, frequencies, scales }, context) => {
    const check = (list: readonly unknown[] | undefined, ...path: PropertyKey[]): void => {
      if (!list || list.length === curves.length) return;
      const message = `It must have ${curves.length}, one for each curve`;
      context.addIssue({ code: 'custom', path, message });
    };
    check(photons, 'photons');
    check(frequencies, 'frequencies');
    scales.forEach((scale, at) => check(scale, 'scales', at));
  });

/** For a model that comes from outside, such as a recipe's. */
export const noiseModelSchema: z.ZodType<NoiseModel> = z.discriminatedUnion('kind', [
  z.looseObject({ ...known, kind: z.literal('white'), sigma: z.number().nonnegative() }),
  shaped,
  z.object({ version: z.literal(1), kind: z.literal('unknown'), reason: z.string() }),
]);
