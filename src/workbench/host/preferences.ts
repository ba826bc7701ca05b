import { readFile, rename, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { METHODS } from '../../core/methods/registry.ts';
import { settingsSchema } from '../../core/settings/schema.ts';
import { DEFAULT_SETTINGS, DENOISE_SETTINGS } from '../../core/denoise/settings.ts';
import { THEMES, type Notice } from '../../protocol/index.ts';
import { makeFolder } from '../../engine/files/folders.ts';

const SAVE_CHOICES = { keepDate: false, copySidecar: false };

const schema = z.object({
  version: z.literal(1),
  theme: z.enum(THEMES),
  /** For the next picture to be opened. */
  settings: settingsSchema(DENOISE_SETTINGS).refine(({ method }) =>
    METHODS.some(({ id }) => id === method),
  ),
  recent: z.array(z.string()).readonly(),
  saveChoices: z.object({ keepDate: z.boolean(), copySidecar: z.boolean() }).default(SAVE_CHOICES),
});

type Values = z.infer<typeof schema>;

const DEFAULTS: Values = {
  version: 1,
  theme: 'system',
  settings: DEFAULT_SETTINGS,
  recent: [],
  saveChoices: SAVE_CHOICES,
};

/** These suit one file or one camera, and could harm the next. */
const PARTICULAR = ['sigma', 'dark', 'region', 'bitDepth', 'quality', 'axes', 'series', 'sequence'];

export function forAnyImage(settings: Values['settings']): Values['settings'] {
  const general = Object.entries(settings).filter(([name]) => !PARTICULAR.includes(name));
  return { ...DEFAULT_SETTINGS, ...Object.fromEntries(general) };
}

/** What is remembered between runs. Trouble with its file never stops the app. */
export class Preferences {
  values = DEFAULTS;
  /** What to tell the user, if the file was damaged. */
  damage?: Notice;
  private readonly file: string;
  private writing = Promise.resolve();

  constructor(file = defaultFile()) {
    this.file = file;
  }

  async load(): Promise<void> {
    const text = await readFile(this.file, 'utf8').catch(() => undefined);
    if (text === undefined) return;
    try {
      this.values = schema.parse(JSON.parse(text.replace(/^\uFEFF/, '')));
    } catch {
      const aside = `${this.file}.damaged`;
      await rename(this.file, aside).catch(() => {});
      const text = 'Your saved settings could not be read, so the defaults are in use.';
      this.damage = { tone: 'error', text, details: [`The file was set aside as ${aside}.`] };
    }
  }

  update(changes: Partial<Values>): void {
    const values = (this.values = { ...this.values, ...changes });
    this.writing = this.writing
      .then(() => (values === this.values ? this.write(values) : undefined))
      .catch(() => {});
  }

  flush(): Promise<void> {
    return this.writing;
  }

  private async write(values: Values): Promise<void> {
    const temporary = `${this.file}.${process.pid}.tmp`;
    await makeFolder(dirname(this.file));
    await writeFile(temporary, `${JSON.stringify(values, null, 2)}\n`);
    await rename(temporary, this.file);
  }
}

/** In the folder that Electron uses, so that the desktop and the browser share one file. */
function defaultFile(): string {
  const { APPDATA, XDG_CONFIG_HOME } = process.env;
  const folders: Partial<Record<NodeJS.Platform, string>> = {
    win32: APPDATA,
    darwin: join(homedir(), 'Library', 'Application Support'),
  };
  const folder = folders[process.platform] ?? (XDG_CONFIG_HOME || join(homedir(), '.config'));
  return join(folder, 'Kindred', 'settings.json');
}
