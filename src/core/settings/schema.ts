// Apart from the declarations, so that a command that reads no recipe loads no zod.
import { z } from 'zod';
import { asMeant, defaultOf } from './spec.ts';
import type { SettingSpec, SettingSpecs, ValuesOf } from './spec.ts';

function plainSchema(spec: SettingSpec): z.ZodType {
  switch (spec.kind) {
    case 'amount':
      return z.number().min(0).max(spec.max);
    case 'positive':
      return z.number().positive();
    case 'whole':
      return z.int().min(spec.min).max(spec.max);
    case 'switch':
      return z.boolean();
    case 'choice':
      return z.enum(spec.choices.map(({ id }) => id));
    case 'text':
      return z.string();
    case 'path':
      return z.string().regex(/^[^\0]+$/, 'It must be a path');
    case 'table':
      return z.record(z.string(), z.union([z.number(), z.boolean()]));
  }
}

/** One value that is given. */
export function valueSchema(spec: SettingSpec): z.ZodType {
  return z.preprocess((value) => asMeant(spec, value), plainSchema(spec));
}

/** Settings that are left out take their defaults, so what was saved before they existed opens. */
export function settingsSchema<Specs extends SettingSpecs>(
  specs: Specs,
): z.ZodType<ValuesOf<Specs>> {
  const fields = Object.entries(specs).map(([name, spec]) => {
    const [schema, fallback] = [valueSchema(spec), defaultOf(spec)];
    if (fallback !== undefined) return [name, schema.default(fallback)] as const;
    return [name, spec.isRequired ? schema : schema.optional()] as const;
  });
  return z.strictObject(Object.fromEntries(fields)) as z.ZodType as z.ZodType<ValuesOf<Specs>>;
}
