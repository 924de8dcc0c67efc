import { PLATFORM_ID } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { aesGcm } from 'ngx-http-cache/storage';
import {
  afterThisSpec,
  blocked,
  deferred,
  override,
  uniqueName,
  withCode,
} from '../../test/storage-tools';
import { storeSite } from '../../test/store-tools';
import { fakeClock, passTime, passTimeUntil, until } from '../../test/time';
import { defineStore } from './define-store';
import type { StoreOptions } from './options';

const defaults = { count: 0 };

describe('a store whose storage is unavailable', () => {
  const open = (options: Partial<StoreOptions<typeof defaults>> = {}) =>
    TestBed.inject(defineStore({ name: uniqueName(), defaults, ...options }));

  async function expectMemory(store: ReturnType<typeof open>) {
    const count = store.signal('count');
    await store.set('count', 1, { ttl: 60_000 });
    expect([await store.get('count'), count(), await store.keys()]).toEqual([1, 1, ['count']]);
    expect(store.durable()).toBeFalse();
  }

  it('works in memory where localStorage is blocked', async () => {
    override(window, 'localStorage', blocked);
    await expectMemory(open({ storage: 'localStorage' }));
  });

  it('works in memory where IndexedDB is blocked, also if it was to be encrypted', async () => {
    override(window, 'indexedDB', blocked);
    await expectMemory(open());
    await expectMemory(open({ encryption: aesGcm() }));
  });

  it('works in memory if its driver cannot be made, or if memory was asked for', async () => {
    await expectMemory(open({ storage: blocked }));
    await expectMemory(open({ storage: 'memory' }));
  });

  it('works in memory after five seconds if the database never opens', async () => {
    spyOn(indexedDB, 'open').and.returnValue({} as never);
    const checked = expectMemory(open());
    passTime(5000);
    await checked;
  });

  it('stores no plaintext without Web Crypto', async () => {
    override(crypto, 'subtle', () => undefined);
    const site = storeSite();
    await expectMemory(site.open({ defaults, encryption: aesGcm({ secret: 'secret' }) }));
    expect(site.dump()).toEqual({});
  });

  it('on a server, touches no browser global and shares nothing between renders', async () => {
    const touched = jasmine.createSpy();
    for (const name of ['indexedDB', 'localStorage', 'BroadcastChannel']) {
      override(window, name, touched);
    }
    override(navigator, 'locks', touched);
    const tokens = [undefined, 'localStorage' as const, touched].map((storage) =>
      defineStore({ name: 'server', defaults, storage, encryption: aesGcm({ secret: touched }) }),
    );
    const timers = spyOn(window, 'setTimeout').and.callThrough();
    const listeners = spyOn(window, 'addEventListener').and.callThrough();

    for (const token of [...tokens, ...tokens]) {
      TestBed.resetTestingModule();
      TestBed.configureTestingModule({ providers: [{ provide: PLATFORM_ID, useValue: 'server' }] });
      const store = TestBed.inject(token);
      expect(await store.get('count')).toBe(0);
      await expectMemory(store);
    }
    expect(touched).not.toHaveBeenCalled();
    expect(timers.calls.allArgs().filter(([, delay]) => Number(delay) > 1000)).toEqual([]);
    expect(listeners.calls.allArgs().map(([type]) => type)).not.toContain('storage');
  });
});

describe('a store whose storage fails later', () => {
  it('rejects a write to a full localStorage, and evicts nothing', async () => {
    const store = storeSite('localStorage').open({ defaults: { a: '', b: '' } });
    await store.set('a', 'kept');
    await store.set('b', 'old');
    await expectAsync(store.set('b', 'x'.repeat(12_000_000))).toBeRejectedWith(
      jasmine.objectContaining({ name: 'QuotaExceededError' }),
    );
    expect([await store.get('a'), await store.get('b')]).toEqual(['kept', 'old']);
    expect(store.durable()).toBeTrue();
  });

  it('stays readable when it cannot note a read', async () => {
    const clock = fakeClock();
    const site = storeSite();
    const store = site.open({ defaults });
    await store.set('count', 1, { idle: 100 });
    spyOn(site.driver, 'set').and.throwError('Full.');
    clock.advance(50);
    expect(await store.get('count')).toBe(1);
  });

  it('does not hand out a one-use value that it cannot delete', async () => {
    const site = storeSite();
    const store = site.open({ defaults });
    await store.set('count', 1, { oneUse: true });
    spyOn(site.driver, 'delete').and.throwError('Gone.');
    await expectAsync(store.get('count')).toBeRejectedWithError('Gone.');
  });

  it('rejects a clear that stops halfway, and shows what is left', async () => {
    const site = storeSite('async');
    const store = site.open({ defaults: { a: 0, b: 0 } });
    const [a, b] = [store.signal('a'), store.signal('b')];
    await Promise.all([store.set('a', 1), store.set('b', 1)]);
    const remove = site.driver.delete;
    site.driver.delete = (key: string) => (key.endsWith(':a') ? remove(key) : blocked());
    await expectAsync(store.clear()).toBeRejected();
    await until(() => a() === 0);
    expect(b()).toBe(1);
  });

  for (const [state, locks] of [
    ['missing', undefined],
    ['refused', { request: async () => blocked() }],
  ] as const) {
    it(`writes where Web Locks are ${state}`, async () => {
      override(navigator, 'locks', () => locks);
      const site = storeSite('async');
      await site.open({ defaults }).set('count', 1);
      expect(await site.open({ defaults }).get('count')).toBe(1);
    });
  }

  it('finishes pending writes when the application ends, and then closes the driver', async () => {
    const site = storeSite('async');
    const close = jasmine
      .createSpy()
      .and.callFake(() => expect(Object.keys(site.dump())).toHaveSize(1));
    const store = site.open({ defaults, storage: () => ({ ...site.driver, close }) });
    const write = store.set('count', 1);
    TestBed.resetTestingModule();
    await write;
    await until(() => close.calls.any());
  });
});

describe('a store whose storage falls silent', () => {
  const defaults = { a: 0, b: 0 };

  /** A site whose next call of a method takes effect only once `answer` is called. */
  function silentSite(method: 'get' | 'set' | 'delete' | 'keys') {
    const site = storeSite('async');
    const { promise, resolve: answer } = deferred();
    afterThisSpec(answer);
    const original = site.driver[method] as (...args: string[]) => never;
    const spy = spyOn(site.driver, method).and.callThrough() as jasmine.Spy;

    async function expectTimeout(operation: () => Promise<unknown>) {
      spy.calls.reset();
      spy.and.callFake((...args: string[]) => promise.then(() => original(...args)));
      const result = operation();
      await until(() => spy.calls.any());
      spy.and.callThrough();
      passTime(10_000);
      await expectAsync(result).toBeRejectedWith(withCode(507));
    }
    return { open: () => site.open({ defaults }), expectTimeout, answer };
  }

  for (const method of ['get', 'set', 'delete', 'keys'] as const) {
    it(`rejects after ten seconds without an answer to ${method}, and goes on`, async () => {
      const { open, expectTimeout } = silentSite(method);
      const [store, other] = [open(), open()];
      await store.set('a', 1);
      await expectTimeout(() => (method === 'keys' ? store.keys() : store[method]('a', 2)));
      await store.set('b', 1);
      await other.set('b', 2);
      expect([await store.get('b'), store.durable()]).toEqual([2, true]);
    });
  }

  it('lets no write overtake an unanswered one, and shows that one if it lands', async () => {
    const { open, expectTimeout, answer } = silentSite('set');
    const store = open();
    const signals = [store.signal('a'), open().signal('a')];
    await expectTimeout(() => store.set('a', 1));
    await expectAsync(store.set('a', 2)).toBeRejectedWith(withCode(507));
    answer();
    await until(() => signals.every((signal) => signal() === 1));
    await store.set('a', 3);
    expect(await store.get('a')).toBe(3);
  });

  it('takes the lock over from a tab that is halted', async () => {
    const site = storeSite('async');
    const store = site.open({ defaults });
    const halted = navigator.locks.request(
      `ngx-http-cache-store:"${site.name}"`,
      () => deferred().promise,
    );
    const takenOver = expectAsync(halted).toBeRejected();
    const write = store.set('a', 1);
    expect(await passTimeUntil(() => Object.keys(site.dump()).length)).toBeLessThan(30_000);
    await Promise.all([write, takenOver]);
  });
});
