import { choose, expect, openTab, setSwitch, test } from './support/playground';
import { addTodo, FIRST_TODOS, todo, todos } from './support/todos';

const [FUEL, COURSE] = FIRST_TODOS;

test.beforeEach(async ({ page }) => {
  await page.goto('/live');
  await expect(todos(page)).toHaveText(FIRST_TODOS);
});

test('a write shows at once, and both views refresh with one request', async ({ page, server }) => {
  await server.script({ method: 'POST', hold: true });
  await addTodo(page, 'Land');
  await expect(todos(page)).toHaveText([...FIRST_TODOS, 'Land']);
  await expect(todo(page, 'Land')).toBeDisabled();
  await expect(page.getByTestId('progress')).toHaveText('0 of 3 done');
  expect(await server.count('GET /api/todos')).toBe(1);

  await server.releaseOnceHeld();
  await expect(todo(page, 'Land')).toBeEnabled();
  await expect(todos(page)).toHaveText([...FIRST_TODOS, 'Land']);
  expect(await server.count('GET /api/todos')).toBe(2);
});

test('a saved edit stays in view while the list refreshes', async ({ page, server }) => {
  await server.script({ method: 'GET', hold: true });
  await todo(page, FUEL).click();
  await expect.poll(async () => (await server.state()).held).toBe(1);

  await expect(todo(page, FUEL)).toBeChecked();
});

test('a failed edit is taken back, and one that overlaps it stays', async ({ page, server }) => {
  await server.script({ method: 'DELETE', status: 503, hold: true });
  await page.getByRole('button', { name: `Delete ${FUEL}` }).click();
  await todo(page, COURSE).click();
  await expect(page.getByTestId('progress')).toHaveText('1 of 1 done');

  await server.releaseOnceHeld();
  await expect(page.getByRole('alert')).toContainText('Taken back: 503');
  await expect(todos(page)).toHaveText(FIRST_TODOS);
  await expect(todo(page, COURSE)).toBeChecked();
});

test('a view in another tab follows a write, with one request for both', async ({
  page,
  server,
}) => {
  const tab = await openTab(page);
  await expect(todos(tab)).toHaveText(FIRST_TODOS);
  const before = await server.count('GET /api/todos');

  await addTodo(page, 'Land');
  await expect(todo(tab, 'Land')).toBeEnabled();
  await expect(todo(page, 'Land')).toBeEnabled();
  expect(await server.count('GET /api/todos')).toBe(before + 1);
});

test('a view that is gone costs no request', async ({ page, server }) => {
  await page.getByRole('link', { name: 'Basics' }).click();
  await page.getByRole('button', { name: 'Add a todo' }).click();
  await expect(page.getByTestId('server-count')).toHaveText('2');

  await page.getByRole('link', { name: 'Live data' }).click();
  await expect(todos(page)).toHaveText([...FIRST_TODOS, 'Wave at Earth']);
  expect(await server.count('GET /api/todos')).toBe(2);
});

test('the list outlasts a failed refresh', async ({ page }) => {
  await setSwitch(page, 'Offline', true);
  await page.getByRole('button', { name: 'Refresh' }).click();

  await expect(page.getByRole('list', { name: 'Latest answers' })).toContainText('error');
  await expect(todos(page)).toHaveText(FIRST_TODOS);
});

test('the next user never sees the earlier user’s list', async ({ page, server }) => {
  await server.script({ hold: true });
  await choose(page, 'User A');
  await expect(page.getByRole('list', { name: 'Todos' })).toHaveText('Loading…');

  await server.releaseOnceHeld();
  await expect(todos(page)).toHaveText(['Update the star charts', 'Time the next burn']);
});
