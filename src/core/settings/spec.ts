// A setting is declared once, as plain data. Its option on the command line, its field in recipes
// and reports, the API's check and the app's control all derive from that.

interface About {
  /** Its label in the app. */
  readonly title: string;
  /** Its line in `--help`. */
  readonly help: string;
  /** Where the app draws a control for it. Left out if it has one of its own making, or none. */
  readonly panel?: 'main' | 'advanced';
  /** The images for which that control is shown. By default, all. */
  readonly suits?: 'colour' | 'stack';
  /** Its name as an option, if that is not its own name in lower case with dashes. */
  readonly flag?: string;
  /** Its name in the API, if that is not its own. */
  readonly apiName?: string;
  /** What `--help` calls its value, such as `n` or `folder`. */
  readonly argument?: string;
  /** Whether its job cannot do without it. */
  readonly isRequired?: boolean;
}

export interface Choice {
  readonly id: string;
  readonly title: string;
}

export type SettingSpec = About &
  /** From 0 to `max`, and shown as a percentage. */
  (
    | { readonly kind: 'amount'; readonly default: number; readonly max: number }
    /** Any number above 0. `unset` says what holds without one. */
    | { readonly kind: 'positive'; readonly unset: string }
    | { readonly kind: 'whole'; readonly min: number; readonly max: number; readonly unset: string }
    | { readonly kind: 'switch'; readonly default: boolean }
    | {
        readonly kind: 'choice';
        readonly choices: readonly Choice[];
        readonly default?: string;
        readonly unset?: string;
      }
    /** Its job checks it. */
    | { readonly kind: 'text'; readonly default?: string; readonly unset?: string }
    /** In a recipe it counts from the recipe's folder. `unless` matches values that are no paths. */
    | {
        readonly kind: 'path';
        readonly to: 'image' | 'folder' | 'weights';
        readonly unless?: RegExp;
      }
    /** Numbers and switches by name. */
    | { readonly kind: 'table'; readonly default: Table }
  );

export type SettingSpecs = Readonly<Record<string, SettingSpec>>;

type Table = Readonly<Record<string, number | boolean>>;
export type SettingValue = string | number | boolean | Table;
export type SettingValues = Readonly<Record<string, SettingValue | undefined>>;

type ValueOf<Spec extends SettingSpec> = Spec extends { choices: readonly { id: infer Id }[] }
  ? Id
  : {
      amount: number;
      positive: number;
      whole: number;
      switch: boolean;
      choice: string;
      text: string;
      path: string;
      table: Table;
    }[Spec['kind']];

type Always = { default: unknown } | { isRequired: true };

/** The values of these settings. Those without a default may be left out. */
export type ValuesOf<Specs extends SettingSpecs> = {
  readonly [Name in keyof Specs as Specs[Name] extends Always ? Name : never]: ValueOf<Specs[Name]>;
} & {
  readonly [Name in keyof Specs as Specs[Name] extends Always ? never : Name]?: ValueOf<
    Specs[Name]
  >;
};

export function defaultOf(spec: SettingSpec): SettingValue | undefined {
  return 'default' in spec ? spec.default : undefined;
}

export function defaultsOf<Specs extends SettingSpecs>(specs: Specs): ValuesOf<Specs> {
  const defaults = Object.entries(specs).map(([name, spec]) => [name, defaultOf(spec)] as const);
  return withoutUnset(Object.fromEntries(defaults)) as ValuesOf<Specs>;
}

export function withoutUnset<Values extends object>(values: Values): Values {
  return Object.fromEntries(
    Object.entries(values).filter(([, value]) => value !== undefined),
  ) as Values;
}

/** The settings whose values name files or folders, with those paths. */
export function pathsIn(specs: SettingSpecs, values: SettingValues): [string, string][] {
  return Object.entries(specs).flatMap(([name, spec]): [string, string][] => {
    const value = values[name];
    const isPath = spec.kind === 'path' && typeof value === 'string' && !spec.unless?.test(value);
    return isPath ? [[name, value]] : [];
  });
}

/** A value as people type it, such as `Best` or `80%`, in its proper form. Others stay as they are. */
export function asMeant(spec: SettingSpec, value: unknown): unknown {
  if (spec.kind === 'choice' && (typeof value === 'string' || typeof value === 'number')) {
    const typed = String(value).trim().toLowerCase();
    return spec.choices.find(({ id }) => id === typed)?.id ?? value;
  }
  if (spec.kind !== 'amount' || typeof value !== 'string') return value;
  const [, percent] = /^\s*(\d+\.?\d*|\.\d+)\s*%\s*$/.exec(value) ?? [];
  return percent === undefined ? value : Number(`${percent}e-2`);
}
