import { expect, test } from './support/test';
import type { Tab } from './support/webkit';

const STORAGES = ['indexedDb', 'localStorage', 'sessionStorage'];
const from = (source: string) => STORAGES.map((name) => `${name} 1 from ${source}`);

async function press(tab: Tab, label: string, expected: string[], timeout?: number): Promise<void> {
  await tab.click(label);
  await tab.expectTexts('[data-testid=answers] li', expected, timeout);
}

/** Runs in the page: the keys and values of the cache's database, with bytes read as text. */
async function dumpDatabase(): Promise<string[]> {
  const result = <T>(request: IDBRequest<T>) =>
    new Promise<T>((resolve) => (request.onsuccess = () => resolve(request.result)));
  const { name } = (await indexedDB.databases()).find((it) =>
    /^ngx-http-cache:[^:]+$/.test(it.name!),
  )!;
  const store = (await result(indexedDB.open(name!))).transaction('records').objectStore('records');
  const records = await Promise.all([result(store.getAllKeys()), result(store.getAll())]);
  const readable = (_: string, value: unknown) =>
    value instanceof Uint8Array || value instanceof ArrayBuffer
      ? new TextDecoder().decode(value)
      : value;
  return records.flat().map((record) => JSON.stringify(record, readable));
}

test(
  'storages, encryption, tabs and the outbox work',
  { tag: '@webkit' },
  async ({ site, startRenderer, webkit }) => {
    await startRenderer();
    const url = `${site.url}/client`;
    const tab = await webkit.newTab(url);
    await press(tab, 'Read storages', from('network'));
    const other = await webkit.newTab(url);

    await test.step('entries and values reach another tab', async () => {
      const shared = ['504', ...from('cache').slice(0, 2)];
      // A reply does not wait for its write.
      await expect(() => press(other, 'Read stored', shared, 2000)).toPass();
      await press(tab, 'Darken', ['saved']);
      await other.expectTexts('[data-testid=theme]', ['dark']);
    });

    await test.step('IndexedDB shows no URL and no body', async () => {
      const records = await tab.evaluate(dumpDatabase);
      expect(records).not.toEqual([]);
      expect(records.join()).not.toMatch(/\/api\/|indexedDb 1/);
    });

    await test.step('entries and values outlive a reload, and answer offline', async () => {
      site.isReachable = false;
      await tab.open(url);
      await press(tab, 'Read storages', from('cache'));
      await tab.expectTexts('[data-testid=theme]', ['dark']);
    });

    await test.step('a write made offline outlives a reload, and is delivered once', async () => {
      await press(tab, 'Write', ['202']);
      await tab.open(url);
      for (const each of [tab, other]) await each.expectTexts('[data-testid=pending]', ['1']);

      site.isReachable = true;
      await tab.evaluate(() => dispatchEvent(new Event('online')));
      for (const each of [tab, other]) await each.expectTexts('[data-testid=pending]', ['0']);
      expect(site.count('POST notes')).toBe(1);
    });
  },
);
