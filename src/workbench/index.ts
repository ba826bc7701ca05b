import { dirname, join } from 'node:path';
import { KindredError } from '../core/errors.ts';
import { WEIGHTS_EXTENSION } from '../core/methods/learned/weights-file.ts';
import { describeMethod, METHODS } from '../core/methods/registry.ts';
import { Gateway } from '../protocol/gateway.ts';
import {
  DENOISE_SETTINGS,
  DEFAULT_SETTINGS,
  messageOf,
  type Choice,
  type Emit,
  type Handlers,
  type Recipe,
  type SettingSpecs,
  type Shared,
  type Theme,
  type ToWindow,
  type Welcome,
} from '../protocol/index.ts';
import {
  createEngine,
  findInputs,
  loadRecipe,
  PICTURE_EXTENSIONS,
  saveRecipe,
  WHAT_IS_FOUND,
  type Engine,
} from '../engine/index.ts';
import { Chooser } from './chooser.ts';
import { Copies } from './copies.ts';
import { Grants } from './grants.ts';
import type { Host } from './host.ts';
import { Link } from './link.ts';
import { OpenPicture } from './open-picture.ts';
import { Painter } from './painter/index.ts';
import { Preferences } from './preferences.ts';
import { Repairs } from './repairs.ts';
import { Saver } from './saver.ts';
import { Shelf } from './shelf.ts';
import { State } from './state.ts';

export type * from './host.ts';

const RECENT_FILES = 10;
const PICTURES = { name: 'Pictures', extensions: PICTURE_EXTENSIONS };
const RECIPES = { name: 'Recipes', extensions: ['.json'] };
const MODELS = { name: 'Models', extensions: [WEIGHTS_EXTENSION] };
const SETTINGS: SettingSpecs = DENOISE_SETTINGS;

/** The whole app but for its window: the protocol, implemented over the engine. */
export class Workbench {
  private readonly host: Host;
  private readonly preferences: Preferences;
  private readonly engine: Engine;
  private readonly painter: Painter;
  private readonly state: State;
  private readonly chooser: Chooser;
  private readonly grants: Grants;
  private readonly repairs: Repairs;
  private readonly saver: Saver;
  private readonly link = new Link();
  private readonly copies = new Copies();
  private readonly shelf = new Shelf((id) => this.openPicture(id));
  private watcher?: (changes: Partial<Shared>) => void;

  static async start(host: Host): Promise<Workbench> {
    const preferences = new Preferences(host.preferencesFile);
    await preferences.load();
    const workbench = new Workbench(host, preferences);
    await workbench.showRecent();
    if (preferences.damage) workbench.emit('notice', preferences.damage);
    return workbench;
  }

  private constructor(host: Host, preferences: Preferences) {
    this.host = host;
    this.preferences = preferences;
    this.chooser = new Chooser(host.files, this.emit);
    this.grants = new Grants(this.chooser);
    this.grants.add(preferences.values.settings);
    const workerPath = join(host.bundleFolder, 'worker.js');
    this.engine = createEngine({
      workerPath,
      isInBackground: true,
      ownsProcess: true,
      admit: this.grants.admit,
    });
    this.painter = new Painter(join(host.bundleFolder, 'painter.js'));
    this.state = new State(this.emit, { theme: preferences.values.theme, recent: [] });
    this.repairs = new Repairs(this.chooser);
    const { engine, state, shelf, chooser, repairs, emit } = this;
    this.saver = new Saver({ engine, state, shelf, chooser, repairs, emit });
  }

  get shared(): Shared {
    return this.state.shared;
  }

  readonly emit: Emit = (event, data) => {
    this.link.emit(event, data);
    if (event === 'changed') this.watcher?.(data as Partial<Shared>);
  };

  /** For what the system shows: progress, the theme, recent files. */
  watch(watcher: (changes: Partial<Shared>) => void): void {
    this.watcher = watcher;
  }

  /** Serves one window, in place of any earlier one. */
  connect(send: (message: ToWindow) => void): Gateway {
    this.chooser.dismiss();
    return this.link.connect(new Gateway(this.handlers, send), send);
  }

  /** Opens files and folders that the user named outside the window. Trouble becomes a notice. */
  async open(paths: readonly string[]): Promise<void> {
    await this.add(paths).catch((error: unknown) => {
      this.emit('notice', { tone: 'error', text: messageOf(error) });
    });
  }

  setTheme(theme: Theme): void {
    this.preferences.update({ theme });
    this.state.change({ theme });
  }

  setRecent(paths: readonly string[]): Promise<void> {
    this.preferences.update({ recent: [...new Set(paths)].slice(0, RECENT_FILES) });
    return this.showRecent();
  }

  async close(): Promise<void> {
    this.link.close();
    this.chooser.dismiss();
    await this.saver.cancel();
    this.shelf.forget();
    await Promise.all([this.engine.close(), this.painter.close(), this.preferences.flush()]);
    await this.copies.close();
  }

  private readonly handlers: Handlers = {
    start: () => this.welcome(),
    setTheme: ({ theme }) => this.setTheme(theme),

    open: async ({ kind }) => {
      const title = kind === 'files' ? 'Open' : 'Open Folder';
      await this.add(await this.choose({ kind, title, filter: PICTURES }));
    },
    openSample: async () => {
      const sample = join(this.host.bundleFolder, 'sample.jpg');
      const copy = await this.copies.of(sample, 'Harbour at dusk.jpg');
      await this.add([copy], { isCopy: true, settings: DEFAULT_SETTINGS });
    },
    openRecent: ({ path }) => {
      if (this.shared.recent.includes(path)) return this.add([path]);
      throw new KindredError(`${path}: this is not a recent file.`);
    },
    clearRecent: () => this.setRecent([]),
    receive: (piece) => this.copies.receive(piece),
    openReceived: async ({ drop }) => this.add(await this.copies.received(drop), { isCopy: true }),
    browse: ({ folder }) => this.chooser.list(folder),
    makeFolder: (asked) => this.chooser.makeFolder(asked),
    answer: ({ isConfirmed }) => this.chooser.settleQuestion(isConfirmed),
    chosen: (answer) => this.chooser.settle(answer),

    show: ({ id }) => this.state.show(id),
    remove: async ({ ids }) => {
      await this.saver.cancel(ids);
      this.state.remove(ids);
      this.shelf.forget(ids);
    },
    adjust: ({ ids, recipe }) => {
      this.grants.check(recipe.settings);
      this.state.adjust(ids, recipe);
      // σ is in one file's units, and would be wrong for the next.
      this.preferences.update({ settings: { ...recipe.settings, sigma: undefined } });
    },
    loadRecipe: async () => {
      const choice = { kind: 'file', title: 'Load Recipe', filter: RECIPES } as const;
      const [path] = await this.choose(choice);
      const recipe = path ? this.repairs.forWindow(await loadRecipe(path)) : null;
      if (recipe) this.grants.add(recipe.settings);
      return recipe;
    },
    saveRecipe: ({ recipe }) => this.saveRecipe(recipe),
    attach: async ({ kind }) => {
      const title = kind === 'mask' ? 'Choose the Mask' : 'Choose the Kernel';
      const [path] = await this.choose({ kind: 'file', title, filter: PICTURES });
      return path ? this.repairs.attach(path) : null;
    },
    chooseSource: async ({ setting }) => {
      const spec = Object.hasOwn(SETTINGS, setting) ? SETTINGS[setting] : undefined;
      if (spec?.kind !== 'path') throw new KindredError(`“${setting}” names no file.`);
      const [path] = await this.choose({
        kind: spec.to === 'folder' ? 'folder' : 'file',
        title: `Choose the ${spec.title}`,
        filter: spec.to === 'weights' ? MODELS : PICTURES,
      });
      if (path) this.grants.add({ [setting]: path });
      return path ?? null;
    },

    describe: ({ id }) => this.shelf.use(id, (picture) => picture.prepareToShow()),
    thumbnail: (asked, signal) => this.shelf.thumbnail(asked, signal),
    noise: ({ id, recipe }) => this.shelf.use(id, (picture) => picture.noise(recipe)),
    findings: ({ id, recipe }) => this.shelf.use(id, (picture) => picture.findings(recipe)),
    tiles: ({ id, recipe }) => this.shelf.use(id, (picture) => picture.tiles(recipe)),
    histogram: (asked, signal) => this.shelf.use(asked.id, (it) => it.histogram(asked, signal)),
    paint: (asked, signal) => this.shelf.use(asked.id, (picture) => picture.paint(asked, signal)),
    progress: (asked) => this.shelf.use(asked.id, (picture) => picture.progress(asked)),
    trace: (asked, signal) => this.shelf.use(asked.id, (picture) => picture.trace(asked, signal)),

    saveAs: ({ id }) => this.saver.saveAs(id),
    saveBack: ({ id }) => this.saver.saveBack(id),
    saveAll: ({ overwrite }) => this.saver.saveAll(overwrite),
    setOutputFolder: ({ to }) =>
      to === 'choose' ? this.saver.chooseOutputFolder() : this.state.change({ outputFolder: null }),
    setPaused: ({ isPaused }) => this.saver.setPaused(isPaused),
    cancel: () => this.saver.cancel(),
  };

  private welcome(): Welcome {
    this.link.release();
    return { ...this.shared, methods: METHODS.map(describeMethod), threads: this.engine.threads };
  }

  private async choose(choice: Choice): Promise<string[]> {
    return this.chooser.choose({ folder: await this.lastFolder(), ...choice });
  }

  /** Dialogs start beside what was opened last. Electron would start in Downloads every time. */
  private async lastFolder(): Promise<string | undefined> {
    const beside = this.shared.recent.slice(0, 1).map((path) => dirname(path));
    return (await this.chooser.admitted(beside, (path) => path)).at(0);
  }

  private async add(
    paths: readonly string[],
    { isCopy = false, settings = this.preferences.values.settings } = {},
  ): Promise<void> {
    if (paths.length === 0) return;
    const found = await findInputs(paths);
    const inputs = isCopy ? found : await this.chooser.admitted(found, ({ path }) => path);
    if (inputs.length === 0) {
      throw new KindredError(`There are no pictures to open there. ${WHAT_IS_FOUND}`);
    }
    const again = this.state.add(inputs, { recipe: { settings }, isCopy });
    // Another program may have changed these since they were read.
    for (const id of again) this.state.setStatus(id, { state: 'idle' });
    this.shelf.forget(again);
    this.state.renew(again);
    if (!isCopy) await this.setRecent([...paths, ...this.preferences.values.recent]);
  }

  private async openPicture(id: number): Promise<OpenPicture> {
    const { item, input } = this.state.find(id);
    if (!item.isCopy) await this.chooser.admit(input.path);
    return new OpenPicture(await this.engine.open(input.path), this.painter, this.repairs);
  }

  /** A server shows only those that it serves. */
  private async showRecent(): Promise<void> {
    const { recent } = this.preferences.values;
    this.state.change({ recent: await this.chooser.admitted(recent, (path) => path) });
  }

  private async saveRecipe(recipe: Recipe): Promise<void> {
    this.grants.check(recipe.settings);
    const saved = await this.repairs.forEngine(recipe);
    const choice = { title: 'Save Recipe', name: 'recipe.json', filter: RECIPES };
    const chosen = await this.chooser.chooseNewFile(
      { ...choice, folder: await this.lastFolder() },
      (typed) => (/\.json$/i.test(typed) ? typed : `${typed}.json`),
    );
    if (!chosen) return;
    await saveRecipe(chosen.path, saved, { overwrite: chosen.overwrite });
    this.emit('notice', { tone: 'done', text: 'Saved the recipe' });
  }
}
