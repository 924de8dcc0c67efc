import { expect } from '@playwright/test';
import { startOnVirtualDisplay } from '../../scripts/lib/webkit.mjs';
import { freePort } from './free-port';

type Send = <T>(path: string, body?: object) => Promise<T>;

/** A private window of WebKitGTK. Playwright drives only its own build, so this speaks WebDriver. */
export class WebKit {
  #driver: { stop(): Promise<unknown> } | undefined;
  #url = '';

  async start(): Promise<void> {
    const port = await freePort();
    this.#driver = startOnVirtualDisplay(['WebKitWebDriver', '--host=127.0.0.1', `--port=${port}`]);
    this.#url = `http://127.0.0.1:${port}`;
    await expect(() => fetch(`${this.#url}/status`)).toPass();
    const { sessionId } = await this.#send<{ sessionId: string }>('/session', { capabilities: {} });
    this.#url += `/session/${sessionId}`;
  }

  async stop(): Promise<void> {
    await this.#driver?.stop();
  }

  async newTab(url: string): Promise<Tab> {
    const { handle } = await this.#send<{ handle: string }>('/window/new', { type: 'tab' });
    const tab = new Tab(async (path, body) => {
      await this.#send('/window', { handle });
      return this.#send(path, body);
    });
    await tab.open(url);
    return tab;
  }

  readonly #send: Send = async (path, body = {}) => {
    const response = await fetch(this.#url + path, { method: 'POST', body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebDriver failed at ${path}: ${JSON.stringify(value)}`);
    return value;
  };
}

export class Tab {
  readonly #send: Send;

  constructor(send: Send) {
    this.#send = send;
  }

  /** Opens a page and waits until the app is stable. */
  async open(url: string): Promise<void> {
    await this.#send('/url', { url });
    await expect.poll(() => this.evaluate(() => 'stable' in document.body.dataset)).toBe(true);
  }

  /** Runs a function in the page. It sees nothing of its closure. */
  evaluate<T>(script: (...args: string[]) => T | Promise<T>, ...args: string[]): Promise<T> {
    return this.#send('/execute/sync', { script: `return (${script})(...arguments)`, args });
  }

  click(label: string): Promise<void> {
    return this.evaluate(
      (text) =>
        [...document.querySelectorAll('button')].find((it) => it.innerText === text)!.click(),
      label,
    );
  }

  async expectTexts(selector: string, expected: string[], timeout?: number): Promise<void> {
    const read = (css: string) => [...document.querySelectorAll(css)].map((it) => it.textContent);
    await expect.poll(() => this.evaluate(read, selector), { timeout }).toEqual(expected);
  }
}
