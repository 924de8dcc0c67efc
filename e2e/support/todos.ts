import type { Locator, Page } from '@playwright/test';

/** What the server gives a guest at first. */
export const FIRST_TODOS = ['Check the fuel', 'Plot a course to Mars'];

export function todos(page: Page): Locator {
  return page.getByRole('list', { name: 'Todos' }).getByRole('checkbox');
}

export function todo(page: Page, title: string): Locator {
  return page.getByRole('checkbox', { name: title, exact: true });
}

export async function addTodo(page: Page, title: string): Promise<void> {
  await page.getByLabel('New todo').fill(title);
  await page.getByLabel('New todo').press('Enter');
}
