import { chromium, test } from '@playwright/test';
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { type Readable, Transform, type Writable } from 'node:stream';

type Send = (method: string, params?: object) => Promise<Record<string, never>>;

/**
 * A browser with a profile on disk, whose tabs can be frozen. Playwright keeps its own pages in the
 * foreground, where they never freeze, so this speaks the DevTools protocol itself.
 */
export class Device {
  readonly #profile = test.info().outputPath('profile');
  readonly #process: ChildProcess;
  readonly #calls = new Map<number, (answer: { result: never; error?: Error }) => void>();
  #lastId = 0;

  /** A second device in the same test has the profile that the first one left. */
  constructor() {
    const { executablePath, args = [] } = test.info().project.use.launchOptions ?? {};
    const own = ['--headless', '--no-sandbox', '--remote-debugging-pipe'];
    this.#process = spawn(
      executablePath ?? chromium.executablePath(),
      [...args, ...own, `--user-data-dir=${this.#profile}`, 'about:blank'],
      { stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'] },
    );
    const lines = new Transform({
      transform: (chunk: Buffer, _, done) =>
        done(
          null,
          chunk.map((byte) => byte || 0x0a),
        ),
    });
    createInterface((this.#process.stdio[4] as Readable).pipe(lines)).on('line', (line) => {
      const answer = JSON.parse(line);
      this.#calls.get(answer.id)?.(answer);
    });
  }

  /** Opens a page, and waits until it has a global of this name. */
  async open(url: string, global: string): Promise<DeviceTab> {
    const { targetId } = await this.#send('Target.createTarget', { url: 'about:blank' });
    const { sessionId } = await this.#send('Target.attachToTarget', { targetId, flatten: true });
    const tab = new DeviceTab((method, params) => this.#send(method, params, sessionId));
    await tab.send('Page.enable');
    await tab.send('Page.navigate', { url });
    const hasStarted = () => tab.evaluate((name) => name in globalThis, global).catch(() => false);
    await test.expect.poll(hasStarted, { intervals: [20] }).toBe(true);
    return tab;
  }

  /** Deletes the files in which IndexedDB keeps Blobs and large values, and gives their number. */
  loseFiles(): number {
    const root = join(this.#profile, 'Default');
    const files = readdirSync(root, { recursive: true, encoding: 'utf8' })
      .filter((path) => path.includes('indexeddb.blob'))
      .map((path) => join(root, path))
      .filter((path) => statSync(path).isFile());
    for (const file of files) rmSync(file);
    return files.length;
  }

  async close(): Promise<void> {
    if (this.#process.exitCode !== null) return;
    const exited = once(this.#process, 'exit');
    void this.#send('Browser.close');
    await exited;
  }

  #send(method: string, params?: object, sessionId?: string): ReturnType<Send> {
    const id = ++this.#lastId;
    const message = JSON.stringify({ id, method, params, sessionId });
    (this.#process.stdio[3] as Writable).write(`${message}\0`);
    return new Promise((resolve, reject) =>
      this.#calls.set(id, ({ result, error }) =>
        error ? reject(new Error(`${method}: ${error.message}`)) : resolve(result),
      ),
    );
  }
}

export class DeviceTab {
  constructor(readonly send: Send) {}

  /** Like Playwright's `evaluate`. */
  async evaluate<Result, Argument>(
    action: (argument: Argument) => Result,
    argument?: Argument,
  ): Promise<Awaited<Result>> {
    const { result, exceptionDetails } = await this.send('Runtime.evaluate', {
      expression: `(${action})(${JSON.stringify(argument)})`,
      awaitPromise: true,
      returnByValue: true,
    });
    if (exceptionDetails) throw new Error(result['description']);
    return result['value'];
  }

  async freeze(): Promise<void> {
    await this.send('Page.setWebLifecycleState', { state: 'frozen' });
  }

  async resume(): Promise<void> {
    await this.send('Page.setWebLifecycleState', { state: 'active' });
  }

  /** Answers the dialog that the page is halted in. */
  async closeDialog(): Promise<void> {
    await this.send('Page.handleJavaScriptDialog', { accept: true });
  }
}
