import type { Page } from '@playwright/test';
import { card, choose, expect, run } from './playground';

/** Opens the storage page, without `withTabSync` unless it is asked for. */
export async function openStorage(
  page: Page,
  storage: string,
  { encryption = 'none', tabSync = false } = {},
) {
  await page.goto(`/storage?encryption=${encryption}&tabSync=${tabSync}`);
  await choose(page, storage);
}

export function press(page: Page, button: string): Promise<string> {
  return run(card(page, 'Choose a storage'), button);
}

/** Tells where the answer came from. */
export function load(page: Page): Promise<string> {
  return press(page, 'Load Neptune');
}

/** A reply does not wait for its write, so this waits for the record to show. */
export async function loadAndStore(page: Page): Promise<void> {
  expect(await load(page)).toBe('network');
  await expect(records(page)).not.toHaveCount(0);
}

export function records(page: Page) {
  return page.getByTestId('record');
}

export async function unlock(page: Page, passphrase = 'open sesame'): Promise<void> {
  await page.getByRole('textbox', { name: 'Passphrase' }).fill(passphrase);
  await page.getByRole('button', { name: 'Unlock' }).click();
}

/** All names, keys and values of all databases, with bytes read as Latin-1 and as UTF-16. */
export function dumpDatabases(page: Page): Promise<string> {
  return page.evaluate(async () => {
    const resultOf = <T>(request: IDBRequest<T>) =>
      new Promise<T>((resolve, reject) => {
        request.onsuccess = () => resolve(request.result);
        request.onerror = () => reject(request.error);
      });

    const found: unknown[] = [];
    for (const { name } of await indexedDB.databases()) {
      const database = await resultOf(indexedDB.open(name!));
      for (const storeName of database.objectStoreNames) {
        const store = database.transaction(storeName).objectStore(storeName);
        const contents = await Promise.all([
          resultOf(store.getAllKeys()),
          resultOf(store.getAll()),
        ]);
        found.push(name, storeName, contents);
      }
      database.close();
    }
    return JSON.stringify(found, (_name, value) =>
      value instanceof ArrayBuffer || value instanceof Uint8Array
        ? ['latin1', 'utf-16le'].map((encoding) => new TextDecoder(encoding).decode(value))
        : value,
    );
  });
}
