import { basename } from 'node:path';
import { KindredError } from '../../core/errors.ts';
import { FILE_SETTINGS } from '../../core/settings/files.ts';
import { pathsIn, withoutUnset, type SettingValues } from '../../core/settings/spec.ts';
import {
  DEFAULT_SETTINGS,
  DENOISE_SETTINGS,
  INPAINTERS,
  type Attachment,
  type Recipe,
  type RepairChoice,
  type Settings,
} from '../../protocol/index.ts';
import type { Recipe as JobRecipe } from '../../engine/index.ts';
import type { Prompts } from '../host/prompts.ts';

const NOT_CHOSEN = {
  mask: 'Choose a mask: an image of the same size, black but for the missing pixels.',
  kernel: 'Choose a kernel: a small image of one blurred point, bright on black.',
};

/** Translates between the window's recipes, whose repairs name files by id, and the engine's. */
export class Repairs {
  private readonly paths: string[] = [];

  constructor(private readonly prompts: Prompts) {}

  /** A file that is chosen again gets a new id, and so is read again. */
  attach(path: string): Attachment {
    return { id: this.paths.push(path) - 1, name: basename(path) };
  }

  /** A drawn region is left out: see `Results.forEngine`. */
  async forEngine({ repair, settings, noise }: Recipe): Promise<JobRecipe> {
    if (!repair) return { settings, noise };
    const { job, ...own } = await this.jobOf(repair, settings.sigma);
    return { job, settings: { ...own, ...ofFiles(settings) } };
  }

  /** The files and folders that it reads besides the image. */
  filesOf({ repair, settings }: Recipe): string[] {
    if (!repair) return pathsIn(DENOISE_SETTINGS, settings).map(([, path]) => path);
    const path = 'file' in repair && repair.file && this.paths.at(repair.file.id);
    return path ? [path] : [];
  }

  /** For a recipe that the user chose, whose files are thereby chosen too. */
  forWindow({ job = 'denoise', settings, noise }: JobRecipe): Recipe {
    // The queue has a row for each series.
    const stated = withoutUnset({ ...settings, series: undefined });
    if (job === 'denoise') return { settings: stated as Settings, noise };
    const { sigma } = settings as Pick<Settings, 'sigma'>;
    return {
      settings: { ...DEFAULT_SETTINGS, sigma, ...ofFiles(stated) },
      repair: this.choiceOf(job, settings),
    };
  }

  private async jobOf(
    repair: RepairChoice,
    sigma?: number,
  ): Promise<SettingValues & { job: string }> {
    switch (repair.kind) {
      case 'mask':
        return { job: 'inpaint', mask: await this.pathOf(repair), method: repair.method };
      case 'kernel':
        return { job: 'deblur', blur: await this.pathOf(repair), sigma };
      case 'gaussian':
      case 'box':
        return { job: 'deblur', blur: `${repair.kind}:${repair.size}`, sigma };
      case 'jpeg':
        return { job: 'deblock' };
    }
  }

  private choiceOf(job: string, { mask, method, blur }: JobRecipe['settings']): RepairChoice {
    if (typeof mask === 'string') {
      const inpainter = INPAINTERS.find((id) => id === method) ?? INPAINTERS[0];
      return { kind: 'mask', file: this.attach(mask), method: inpainter };
    }
    if (job === 'deblock') return { kind: 'jpeg' };
    if (typeof blur !== 'string')
      throw new KindredError(`The app cannot ${job}. Use the command line.`);
    const [shape, size] = blur.toLowerCase().split(':');
    if (shape === 'gaussian' || shape === 'box') return { kind: shape, size: Number(size) };
    return { kind: 'kernel', file: this.attach(blur) };
  }

  private pathOf({ kind, file }: { kind: 'mask' | 'kernel'; file?: Attachment }): Promise<string> {
    const path = file && this.paths.at(file.id);
    if (!path) throw new KindredError(NOT_CHOSEN[kind]);
    return this.prompts.admit(path);
  }
}

/** Those that every job has. */
function ofFiles(settings: SettingValues): SettingValues {
  return Object.fromEntries(Object.entries(settings).filter(([name]) => name in FILE_SETTINGS));
}
