import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { Client, DEFAULT_SETTINGS } from '../../../src/protocol/index.ts';
import { Workbench } from '../../../src/workbench/index.ts';

const bundleFolder = fileURLToPath(new URL('../../../dist', import.meta.url));

/** The app without its page, on a folder of its own. Dialogs get `choices`, and questions `answers`. */
export async function startWorkbench() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'kindred-test-')));
  const path = (...names) => join(root, 'images', ...names);
  mkdirSync(path());
  const [choices, answers, notices, questions] = [[], [], [], []];
  const files = { choose: async () => [path(await choices.shift()())] };
  const workbench = await Workbench.start({
    files,
    bundleFolder,
    preferencesFile: join(root, 'settings.json'),
  });
  onTestFinished(async () => {
    await workbench.close();
    rmSync(root, { recursive: true });
  });

  let client, gateway;
  async function openWindow() {
    let receive;
    gateway = workbench.connect((message) => receive(structuredClone(message)));
    client = new Client({
      send: (message) => gateway.receive(structuredClone(message)),
      listen: (listener) => (receive = listener),
    });
    client.listen({
      notice: ({ text, details = [] }) => notices.push([text, ...details].join(' ')),
      question({ title }) {
        questions.push(title);
        void client.ask('answer', { isConfirmed: answers.shift() });
      },
    });
    await client.ask('start', {});
  }
  await openWindow();

  const ask = (name, input = {}) => client.ask(name, input);
  const nameOf = (item) => relative(path(), join(item.folder, item.name));
  const item = (name) => workbench.shared.items.find((item) => nameOf(item) === name);
  /** `chosen` is a name, or a function that gives one while the dialog is open. */
  const choosing = (chosen, name, input) => {
    choices.push(typeof chosen === 'string' ? () => chosen : chosen);
    return ask(name, input);
  };
  return {
    workbench,
    path,
    ask,
    item,
    choosing,
    answers,
    notices,
    questions,
    openWindow,
    closeWindow: () => gateway.close(),
    open: (...names) => workbench.open(names.map((name) => path(name))),
    states: () =>
      Object.fromEntries(workbench.shared.items.map((item) => [nameOf(item), item.status.state])),
    adjust: (name, settings, rest) =>
      ask('adjust', {
        ids: [item(name).id],
        recipe: { settings: { ...DEFAULT_SETTINGS, ...settings }, ...rest },
      }),
    saveAs: (name, chosen) => choosing(chosen, 'saveAs', { id: item(name).id }),
    saveAll: (overwrite = false) => ask('saveAll', { overwrite }),
    saveTo: (folder) => choosing(folder, 'setOutputFolder', { to: 'choose' }),
  };
}
