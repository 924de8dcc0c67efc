import { promisifyRequest } from 'idb-keyval';
import {
  afterThisSpec,
  blocked,
  eraseDatabase,
  override,
  uniqueName,
  withCode,
} from '../../../test/storage-tools';
import { freezePage, passTime, pause } from '../../../test/time';
import { Database } from './database';
import type { StorageDriver } from './driver';
import { indexedDbDriver } from './indexed-db-driver';

describe('the IndexedDB driver', () => {
  let name: string;
  let driver: StorageDriver & { structured: true };
  let open: jasmine.Spy;
  const connection = (): IDBDatabase => open.calls.mostRecent().returnValue.result;

  function create(durability?: IDBTransactionDurability) {
    const made = indexedDbDriver({ name, durability }) as typeof driver;
    afterThisSpec(() => made.close!());
    return made;
  }

  /** Aborts the transactions of the next writes. */
  function abortWrites(count: number) {
    const { put } = IDBObjectStore.prototype;
    spyOn(IDBObjectStore.prototype, 'put').and.callFake(function (this: IDBObjectStore, ...args) {
      const request = put.apply(this, args);
      if (count-- <= 0) return request;
      // Unlike the browser, a script cannot abort a transaction that is being committed.
      spyOn(this.transaction, 'commit');
      request.addEventListener('success', () => this.transaction.abort());
      return request;
    });
  }

  beforeEach(() => {
    name = uniqueName();
    afterThisSpec(() => eraseDatabase(name));
    open = spyOn(indexedDB, 'open').and.callThrough();
    driver = create();
  });

  it('connects on first use, once', async () => {
    expect(open).not.toHaveBeenCalled();
    await Promise.all([driver.set('a', 1), driver.get('b'), driver.keys('')]);
    expect(open).toHaveBeenCalledTimes(1);
  });

  it('keeps the order of a write that is made just as the connection opens', async () => {
    const second = new Promise((resolve) =>
      // The handler is set once the connection is open, before the waiting write goes on.
      spyOnProperty(IDBDatabase.prototype, 'onversionchange', 'set').and.callFake(() =>
        Promise.resolve().then(() => resolve(driver.set('key', 'second'))),
      ),
    );
    await Promise.all([driver.set('key', 'first'), second]);
    expect(await driver.get('key')).toBe('second');
    driver.close!();
  });

  it('shows a write to another instance', async () => {
    await driver.set('key', { a: 1 });
    expect(await create().get('key')).toEqual({ a: 1 });
  });

  it('lists only keys with the prefix, also one that ends in the last code unit', async () => {
    for (const key of ['a', 'a\uffff', 'a\uffff\uffffz', 'b', '\uffffz']) await driver.set(key, 1);
    expect(await driver.keys('a')).toEqual(['a', 'a\uffff', 'a\uffff\uffffz']);
    expect(await driver.keys('a\uffff')).toEqual(['a\uffff', 'a\uffff\uffffz']);
    expect(await driver.keys('\uffff')).toEqual(['\uffffz']);
    expect(await driver.keys('')).toHaveSize(5);
  });

  it('asks for the durability that it was given', async () => {
    const transaction = spyOn(IDBDatabase.prototype, 'transaction').and.callThrough();
    await create('strict').set('key', 1);
    expect(transaction.calls.mostRecent().returnValue.durability).toBe('strict');
  });

  it('lets its database be deleted from outside, and starts anew', async () => {
    await driver.set('old', 1);
    await eraseDatabase(name);
    await driver.set('new', 2);
    expect(await driver.keys('')).toEqual(['new']);
  });

  it('connects again after its connection was closed without notice', async () => {
    await driver.set('key', 1);
    connection().close();
    expect(await Promise.all([driver.get('key'), driver.get('key')])).toEqual([1, 1]);
    expect(open).toHaveBeenCalledTimes(2);
  });

  it('lets go of its connection when the page is hidden', async () => {
    await driver.set('key', 1);
    const first = connection();
    dispatchEvent(new PageTransitionEvent('pagehide'));
    await pause();
    expect(() => first.transaction('records')).toThrow();
    expect(await driver.get('key')).toBe(1);
  });

  it('is not held up by a page that froze in a transaction, which is repeated whole', async () => {
    const database = new Database(name);
    afterThisSpec(() => database.close());
    let attempts = 0;
    await database.use('readwrite', async (store) => {
      await promisifyRequest(store.put('half', `attempt ${++attempts}`));
      if (attempts === 1) freezePage();
      await promisifyRequest(store.transaction);
    });
    expect(await driver.keys('')).toEqual(['attempt 2']);
  });

  it('repeats a write that was aborted once', async () => {
    abortWrites(1);
    await driver.set('key', 1);
    expect(await driver.get('key')).toBe(1);
  });

  it('rejects a write that is aborted twice', async () => {
    abortWrites(2);
    await expectAsync(driver.set('key', 1) as Promise<void>).toBeRejectedWith(withCode(255));
    expect(await driver.get('key')).toBeUndefined();
  });

  it('passes on a quota error without trying again', async () => {
    const put = spyOn(IDBObjectStore.prototype, 'put');
    put.and.throwError(new DOMException('Full.', 'QuotaExceededError'));
    const name = await (driver.set('key', 1) as Promise<void>).catch((error) => error.name);
    expect(name).toBe('QuotaExceededError');
    expect(put).toHaveBeenCalledTimes(1);
  });

  it('rejects while IndexedDB is blocked, and works afterwards', async () => {
    const unblock = override(window, 'indexedDB', blocked);
    await expectAsync(driver.get('key') as Promise<void>).toBeRejected();
    unblock();
    expect(await driver.get('key')).toBeUndefined();
  });

  it('waits for a database that never opens with a single request, and can be closed', async () => {
    open.and.returnValue({});
    const reads = Promise.race([driver.get('a'), driver.get('b')]);
    await pause();
    passTime(60_000);
    driver.close!();
    await expectAsync(reads).toBePending();
    expect(open).toHaveBeenCalledTimes(1);
  });

  it('finishes a running write when closed, and then holds no connection', async () => {
    const write = driver.set('key', 1);
    driver.close!();
    await write;
    expect(await driver.get('key')).toBe(1);
    await pause();
    expect(() => connection().transaction('records')).toThrow();
  });
});
