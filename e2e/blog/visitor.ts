import type { Locator, Page } from '@playwright/test';

/** Someone who uses the playground's blog. Each action ends when its screen is complete. */
export class Visitor {
  readonly page: Page;
  readonly blog: Locator;

  constructor(page: Page) {
    this.page = page;
    this.blog = page.getByRole('region', { name: 'Blog', exact: true });
  }

  open(query: string): Promise<void> {
    return this.#finish(this.page.goto(`/blog/latest?${query}`));
  }

  /** Follows the first link whose name starts with this text. */
  follow(link: string): Promise<void> {
    return this.#finish(
      this.blog
        .getByRole('link', { name: startOf(link) })
        .first()
        .click(),
    );
  }

  /** Presses a button: the one in the card of a post, if a title is given. */
  press(button: string | RegExp, title?: string): Promise<void> {
    const area = title ? this.blog.getByRole('article').filter({ hasText: title }) : this.blog;
    return this.#finish(area.getByRole('button', { name: button, exact: true }).click());
  }

  async submit(fields: Record<string, string>, button: string): Promise<void> {
    for (const [label, text] of Object.entries(fields)) {
      await this.blog.getByRole('textbox', { name: startOf(label) }).fill(text);
    }
    await this.press(button);
  }

  back(): Promise<void> {
    return this.#finish(this.page.goBack());
  }

  forward(): Promise<void> {
    return this.#finish(this.page.goForward());
  }

  reload(): Promise<void> {
    return this.#finish(this.page.reload());
  }

  /** All the text of the blog, with what its fields hold. */
  screen(): Promise<string> {
    return this.blog.evaluate((blog: HTMLElement) => {
      const fields = [...blog.querySelectorAll<HTMLInputElement>('input, textarea')];
      return [blog.innerText, ...fields.map(({ value }) => value)].join('\n');
    });
  }

  /** The route is compared too, because the router hears of Back a moment after the address changes. */
  async #finish(action: Promise<unknown>): Promise<void> {
    await action;
    await this.page.waitForFunction(() => {
      const blog = document.querySelector<HTMLElement>('[aria-label="Blog"][aria-busy="false"]');
      return `/blog${blog?.dataset['route']}` === location.pathname + location.search;
    });
  }
}

function startOf(text: string): RegExp {
  return new RegExp(`^${text}`);
}

/** A list that fills with the mismatches that `withCacheAudit` logs. */
export function auditWarnings(page: Page): string[] {
  const warnings: string[] = [];
  page.on('console', (message) => {
    if (message.text().includes('NHC602')) warnings.push(message.text());
  });
  return warnings;
}
