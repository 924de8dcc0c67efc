import type { Page } from '@playwright/test';
import { choose, expect, setSwitch, test } from './support/playground';

async function race(page: Page, start: string, expected: Record<string, string[]>) {
  await choose(page, start);
  await page.getByRole('button', { name: 'Run all six' }).click();
  await expectSources(page, expected);
}

async function expectSources(page: Page, expected: Record<string, string[]>) {
  for (const [policy, sources] of Object.entries(expected)) {
    const lane = page.getByTestId(policy);
    await expect(lane).not.toContainText('Waiting');
    await expect(lane.locator('app-badge'), policy).toHaveText(sources);
  }
}

const WITHOUT_A_SERVER = {
  'cache-first': ['stale'],
  'stale-while-revalidate': ['stale'],
  'cache-and-network': ['stale'],
  'network-first': ['stale'],
  'network-only': ['error'],
  'cache-only': ['stale'],
};

test.beforeEach(async ({ page }) => {
  await page.goto('/policies');
  await page.getByRole('button', { name: 'Run all six' }).waitFor();
});

test('with a fresh entry', async ({ page, server }) => {
  await race(page, 'A fresh entry', {
    'cache-first': ['cache'],
    'stale-while-revalidate': ['cache'],
    'cache-and-network': ['cache', 'network'],
    'network-first': ['network'],
    'network-only': ['network'],
    'cache-only': ['cache'],
  });
  expect((await server.state()).requestCount).toBe(3);
});

test('with a stale entry', async ({ page, server }) => {
  await race(page, 'A stale entry', {
    'cache-first': ['network'],
    'stale-while-revalidate': ['stale'],
    'cache-and-network': ['stale', 'network'],
    'network-first': ['network'],
    'network-only': ['network'],
    'cache-only': ['stale'],
  });
  await expect
    .poll(() => server.statuses('GET /api/counters/stale-while-revalidate'))
    .toEqual([200]);
});

test('with no entry', async ({ page }) => {
  await race(page, 'Nothing', {
    'cache-first': ['network'],
    'stale-while-revalidate': ['network'],
    'cache-and-network': ['network'],
    'network-first': ['network'],
    'network-only': ['network'],
    'cache-only': ['error'],
  });
  await expect(page.getByTestId('cache-only')).toContainText('504');
});

test('with a failing server', async ({ page, server }) => {
  await setSwitch(page, 'Server fails', true);
  await expect.poll(async () => (await server.state()).settings.failing).toBe(true);
  await race(page, 'A stale entry', WITHOUT_A_SERVER);
  await expect(page.getByTestId('network-only')).toContainText('503');
});

test('with the offline switch', async ({ page, server }) => {
  await setSwitch(page, 'Offline', true);
  await race(page, 'A stale entry', WITHOUT_A_SERVER);
  expect((await server.state()).requestCount).toBe(0);
});

test('with the browser offline', async ({ page, context }) => {
  await context.setOffline(true);
  await race(page, 'A stale entry', WITHOUT_A_SERVER);
});

test('with a slow server, network-first gives up waiting', async ({ page, server }) => {
  await server.script(
    { path: '/api/counters/network-first', hold: true },
    { path: '/api/counters/network-only', hold: true },
  );
  await race(page, 'A stale entry', { 'network-first': ['stale'] });
  await expect(page.getByTestId('network-only')).toContainText('Waiting');

  await server.release();
  await expectSources(page, { 'network-first': ['stale'], 'network-only': ['network'] });
});
