import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, mkdtemp, realpath, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { test as base, expect, type Page } from '@playwright/test';
import type { FromWindow } from '../../../src/protocol/index.ts';
import { unpack } from '../../../src/protocol/wire.ts';
import { PHOTO, writePhoto } from './pictures.ts';

export { expect };

const CLI = fileURLToPath(new URL('../../../dist/cli.js', import.meta.url));

/** `kindred serve` on a folder of its own, and the page that it serves. */
export class App {
  readonly page: Page;
  readonly folder: string;
  /** Where the server keeps its settings. */
  readonly home: string;
  /** What the page has sent to the workbench. */
  readonly sent: FromWindow[] = [];
  private readonly noticed: string[] = [];
  private server?: ChildProcess;

  constructor(page: Page, root: string) {
    this.page = page;
    this.folder = join(root, 'pictures');
    this.home = join(root, 'home');
    page.on('websocket', (socket) =>
      socket.on('framesent', ({ payload }) => this.sent.push(unpack(payload as Buffer) as never)),
    );
  }

  get viewer() {
    return this.page.getByRole('region', { name: 'Viewer' });
  }

  get canvas() {
    return this.viewer.getByRole('application');
  }

  get captions() {
    return this.viewer.locator('.captions');
  }

  get settings() {
    return this.page.getByRole('complementary', { name: 'Settings' });
  }

  get notices() {
    return this.page.getByRole('region', { name: 'Notices' });
  }

  path(...names: string[]) {
    return join(this.folder, ...names);
  }

  button(name: string | RegExp) {
    return this.page.getByRole('button', { name, exact: true });
  }

  slider(name: string) {
    return this.page.getByRole('slider', { name });
  }

  /** Serves the folder, with these of its files open. */
  async start(...names: string[]) {
    await this.stop();
    const { home } = this;
    // Two threads on any machine, so that slow work is slow enough to be interrupted.
    const threads = { SLURM_CPUS_PER_TASK: '2' };
    const env = { ...process.env, ...threads, HOME: home, XDG_CONFIG_HOME: home, APPDATA: home };
    const args = [CLI, 'serve', this.folder, ...names.map((name) => this.path(name))];
    this.server = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'ignore'] });
    const [url] = await once(createInterface(this.server.stdout!), 'line');
    await this.page.goto(url);
    await expect(this.button('Menu')).toBeVisible();
  }

  /** Starts with a noisy 16-bit photograph, cleaned, at 100%. */
  async startWithPhoto(size = PHOTO) {
    await writePhoto(this.path('photo.tif'), size);
    await this.start('photo.tif');
    await this.actualSize();
  }

  async stop() {
    const { server } = this;
    if (server?.kill()) await once(server, 'exit');
    this.server = undefined;
  }

  async runCli(...args: string[]) {
    await promisify(execFile)(process.execPath, [CLI, ...args], { cwd: this.folder });
  }

  async actualSize() {
    await expect(this.viewer).toBeVisible();
    await this.press('1');
  }

  /** Waits until every tile on view has arrived and has been drawn. */
  async settle() {
    const twoFrames = () =>
      this.page.evaluate(
        () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
      );
    await twoFrames();
    await expect(this.viewer).toHaveAttribute('aria-busy', 'false');
    await twoFrames();
  }

  async press(...keys: string[]) {
    for (const key of keys) await this.page.keyboard.press(key);
    await this.settle();
  }

  async slide(name: string, ...keys: string[]) {
    await this.slider(name).focus();
    await this.press(...keys);
  }

  /** Presses a radio button, a switch or a check box, whose own input is hidden. */
  async toggle(name: string) {
    await this.page
      .locator('label:has(input)', { has: this.page.getByText(name, { exact: true }) })
      .click();
  }

  async select(label: string, option: string) {
    await this.button(new RegExp(`${label}$`)).click();
    await this.page.getByRole('option', { name: option, exact: true }).click();
  }

  async menu(...labels: string[]) {
    await this.button('Menu').click();
    for (const label of labels) {
      await this.page.getByRole('menu').last().getByText(label, { exact: true }).click();
    }
  }

  /** Opens an entry of the picker. */
  async pick(name: string) {
    await this.page.getByRole('option', { name, exact: true }).dblclick();
  }

  /** Types a name into the picker. */
  async name(name: string) {
    await this.page.getByRole('textbox', { name: 'Name' }).fill(name);
    await this.button('Save').click();
  }

  async saveAs(name: string) {
    await this.button('Save As…').click();
    await this.name(name);
    await this.expectNotice(`Saved ${name}`);
  }

  /** Good news goes by itself, so this looks among all that was shown since the last look. */
  async expectNotice(text: string) {
    await expect.poll(() => this.noticed.join('\n')).toContain(text);
    this.noticed.length = 0;
  }

  async recordNotices() {
    await this.page.exposeFunction('noticed', (text: string) => this.noticed.push(text));
    await this.page.addInitScript(() => {
      const seen = new WeakSet();
      new MutationObserver(() => {
        for (const notice of document.querySelectorAll('.notice')) {
          if (!seen.has(notice)) window.noticed(notice.textContent);
          seen.add(notice);
        }
      }).observe(document, { childList: true, subtree: true });
    });
  }

  /** The RGB values in the middle of a pane: at 100%, a small picture itself. */
  async shown(size = PHOTO, pane = 0): Promise<number[]> {
    const read = (canvas: HTMLCanvasElement, { width, height }) => {
      const [x, y] = [canvas.width - width, canvas.height - height].map((d) => Math.round(d / 2));
      const { data } = canvas.getContext('2d')!.getImageData(x, y, width, height);
      // As text, since Playwright carries an array one number at a time.
      return data.filter((_, index) => index % 4 < 3).join();
    };
    return JSON.parse(`[${await this.canvas.nth(pane).evaluate(read, size)}]`);
  }

  /** The whole of the cleaned picture, with the divider moved out of the way. */
  async shownAfter(size = PHOTO) {
    await this.slide('Split between before and after', 'Home');
    return this.shown(size);
  }

  /** Where on the page a pixel of a small picture is, at 100%. */
  async placeOf(x: number, y: number, { width, height } = PHOTO): Promise<[number, number]> {
    const box = (await this.canvas.first().boundingBox())!;
    const left = box.x + Math.round((box.width - width) / 2);
    return [left + x + 0.5, box.y + Math.round((box.height - height) / 2) + y + 0.5];
  }

  async drag(from: [number, number], to: [number, number]) {
    await this.page.mouse.move(...from);
    await this.page.mouse.down();
    await this.page.mouse.move(...to, { steps: 4 });
    await this.page.mouse.up();
    await this.settle();
  }

  /** The numbers in the readout: x, y, and then before and after for each component. */
  async readout() {
    const readout = this.page.getByRole('status', { name: 'Values under the pointer' });
    await expect(readout).toHaveAttribute('aria-busy', 'false');
    const [x, y] = (await readout.locator('span').first().innerText()).split(',').map(Number);
    return { x, y, values: (await readout.locator('b').allInnerTexts()).map(Number) };
  }
}

/** Every test also checks that the page logs no error, and asks nothing of any other host. */
export const test = base.extend<{ app: App }>({
  app: async ({ page }, use) => {
    const root = await realpath(await mkdtemp(join(tmpdir(), 'kindred-test-')));
    const app = new App(page, root);
    await mkdir(app.folder);
    await app.recordNotices();
    const problems: string[] = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    page.on('request', (request) => {
      if (!/^(data:|http:\/\/127\.0\.0\.1:)/.test(request.url())) problems.push(request.url());
    });
    await use(app);
    await app.stop();
    await rm(root, { recursive: true, force: true });
    expect(problems).toEqual([]);
  },
});

export function toEightBits(samples: readonly number[]): number[] {
  return samples.map((sample) => Math.round(sample / 257));
}
