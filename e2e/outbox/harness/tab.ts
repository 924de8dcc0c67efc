import type { BrowserContext, Page } from '@playwright/test';
import type { ApiServer } from '../../support/api-server';
import type { AppOptions, WriteInit } from './app';
import { harnessPage, harnessPath } from './page.mjs';

/** A browser tab with the harness in it. Like an installed app, it loads while offline. */
export class Tab {
  private constructor(readonly page: Page) {}

  static async open(context: BrowserContext, options: AppOptions = {}): Promise<Tab> {
    const body: string = await harnessPage(options.zoned);
    const page = await context.newPage();
    await page.route('**/outbox-harness?*', (route) =>
      route.fulfill({ contentType: 'text/html', body }),
    );
    await page.goto(harnessPath(options));
    return new Tab(page).#started();
  }

  async reload(): Promise<void> {
    await this.page.reload();
    await this.#started();
  }

  write(method: string, url: string, body: unknown, init?: WriteInit) {
    return this.page.evaluate((args) => app.write(...args), [method, url, body, init] as const);
  }

  add(title: string) {
    return this.write('POST', '/todos', { title });
  }

  /** The titles in one of the outbox's lists. */
  titles(list: 'pending' | 'failed') {
    return this.page.evaluate(
      (list) => app.outbox[list]().map(({ body }) => (body as { title: string }).title),
      list,
    );
  }

  state() {
    return this.page.evaluate(() => app.outbox.state());
  }

  flush() {
    return this.page.evaluate(() => app.outbox.flush());
  }

  /** Moves `Date.now` on in all tabs. Timers keep their pace. */
  skipTime(time: number) {
    return this.page.evaluate((time) => app.skipTime(time), time);
  }

  signIn(token: string) {
    return this.page.evaluate((token) => app.signIn(token), token);
  }

  async #started(): Promise<this> {
    await this.page.waitForFunction(() => 'app' in globalThis, null, { polling: 10 });
    return this;
  }
}

/** The titles of the writes that the server has applied, in order. */
export async function appliedTitles(server: ApiServer): Promise<string[]> {
  return (await server.state()).writes.map(({ body }) => JSON.parse(body).title);
}
