import type { NoiseModel } from '../../core/noise/model.ts';
import type { SettingSpec, SettingSpecs, SettingValues } from '../../core/settings/spec.ts';
import type { Picture } from '../../formats/index.ts';
import type { Source } from '../sources/source.ts';
import type { Plan } from '../tiling/plan.ts';

/** Everything that decides a result, besides the image. Plain data. */
export interface Recipe<Values = SettingValues> {
  /** The id of a job. By default, `denoise`. */
  readonly job?: string;
  readonly settings: Values;
  /** One model for each channel, in place of measuring, so that many files are treated alike. */
  readonly noise?: readonly NoiseModel[];
}

/** A command of the command line, and its help. Several jobs may share one. */
export interface JobCommand {
  readonly name: string;
  readonly summary: string;
  readonly description: string;
  /** Whole command lines. */
  readonly examples: readonly string[];
}

export interface Preparation<Values> {
  readonly source: Source;
  /** The rest of the inputs, for a job that combines them. */
  readonly others: readonly Source[];
  readonly recipe: Recipe<Values>;
  /** For measuring what tiling costs. */
  readonly tileSide?: number;
}

/** One thing that Kindred does to images. Its tasks for the workers are in a `tasks.ts`. */
export interface Job<Values extends SettingValues = SettingValues> {
  readonly id: string;
  readonly command: JobCommand;
  /** Where jobs share a command, the option that asks for this one: a setting, or a bare switch. */
  readonly chosenBy?: string | { readonly name: string; readonly help: string };
  /** What is added to an input's name for its result. */
  readonly suffix: string;
  /** Whether all its inputs make one result, in place of one each. */
  readonly combinesInputs?: boolean;
  readonly settings: SettingSpecs;
  /** Other names under which commands and scripts may state a setting. */
  readonly aliases?: Readonly<Record<string, SettingSpec & { readonly of: string }>>;
  /** Checks what the declarations cannot, and gives the settings in their proper form. */
  check?(settings: Values): Values;
  /** Lays what a command states over saved settings, where that takes more than replacing them. */
  override?(saved: Values, stated: Partial<Values>): Values;
  /** Tries the files that the settings name, before the first input is read. */
  checkFiles?(settings: Values): Promise<void>;
  /** Opens an input, where that is no ordinary image. */
  readonly open?: (path: string) => Promise<Picture>;
  /** Does what is done once for an image. It rejects if the recipe does not suit it. */
  prepare(preparation: Preparation<Values>): Promise<Plan>;
}
