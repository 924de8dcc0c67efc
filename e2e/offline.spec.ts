import type { Page } from '@playwright/test';
import { choose, expect, openTab, setSwitch, test } from './support/playground';
import { addTodo, FIRST_TODOS, todo, todos } from './support/todos';

// The playground's own controls. The outbox itself is put through its paces in outbox/.

function queue(page: Page) {
  return page.getByRole('list', { name: 'Outbox' }).locator('app-badge');
}

function state(page: Page) {
  return page.getByRole('status', { name: 'State of the outbox' });
}

test.beforeEach(async ({ page }) => {
  await page.goto('/offline');
  await expect(todos(page)).toHaveText(FIRST_TODOS);
  await setSwitch(page, 'Offline', true);
});

test('writes wait in view, outlive a reload, and are delivered on reconnect', async ({
  page,
  server,
}) => {
  await addTodo(page, 'Land');
  await todo(page, FIRST_TODOS[0]).click();
  await expect(queue(page)).toHaveText(['pending', 'pending']);
  await expect(todos(page)).toHaveText([...FIRST_TODOS, 'Land']);

  await page.reload();
  await expect(queue(page)).toHaveText(['pending', 'pending']);
  await expect(todos(page)).toHaveText([...FIRST_TODOS, 'Land']);
  await expect(todo(page, FIRST_TODOS[0])).toBeChecked();
  await expect(state(page)).toContainText('waiting');
  expect((await server.state()).writes).toEqual([]);

  await setSwitch(page, 'Offline', false);
  await expect(queue(page)).toHaveCount(0);
  await expect(todo(page, 'Land')).toBeEnabled();
  await expect(todo(page, FIRST_TODOS[0])).toBeChecked();
  expect((await server.state()).writes.map(({ method }) => method)).toEqual(['POST', 'PATCH']);
});

test('an expired session pauses the outbox, until the user sends again', async ({
  page,
  server,
}) => {
  await addTodo(page, 'Land');
  await server.setSessionExpired(true);
  await setSwitch(page, 'Offline', false);
  await expect(state(page)).toContainText('paused');

  await server.setSessionExpired(false);
  await page.getByRole('button', { name: 'Send now' }).click();
  await expect(state(page)).toContainText('idle');
  await expect(todo(page, 'Land')).toBeEnabled();
});

test('a refused write leaves the list, and can be retried', async ({ page, server }) => {
  await addTodo(page, 'Land');
  // Until then its caller is still waiting, and would take the error.
  await expect(state(page)).toContainText('waiting');
  await server.script({ method: 'POST', status: 422 });
  await setSwitch(page, 'Offline', false);
  await expect(queue(page)).toHaveText(['failed']);
  await expect(todos(page)).toHaveText(FIRST_TODOS);

  await page.getByRole('button', { name: 'Retry' }).click();
  await expect(todo(page, 'Land')).toBeEnabled();
  await expect(queue(page)).toHaveCount(0);
});

test('a discarded write is taken back and never sent', async ({ page, server }) => {
  await addTodo(page, 'Land');
  await addTodo(page, 'Take off');
  await expect(queue(page)).toHaveCount(2);
  await page.getByRole('button', { name: 'Discard' }).first().click();
  await expect(todos(page)).toHaveText([...FIRST_TODOS, 'Take off']);

  await setSwitch(page, 'Offline', false);
  await expect(todo(page, 'Take off')).toBeEnabled();
  expect(await server.count('POST /api/todos')).toBe(1);
});

test('the settings reach a new tab, and follow its changes', async ({ page }) => {
  await choose(page, 'User B');
  const tab = await openTab(page);
  await expect(tab.getByRole('radio', { name: 'User B' })).toBeChecked();
  await expect(tab.getByRole('switch', { name: 'Offline' })).toBeChecked();

  await setSwitch(tab, 'Offline', false);
  await expect(page.getByRole('switch', { name: 'Offline' })).not.toBeChecked();
  await expect(todos(page)).toHaveText(['Patch the heat shield', 'Test the airlock']);
});
