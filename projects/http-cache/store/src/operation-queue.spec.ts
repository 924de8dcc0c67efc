import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { aesGcm, type AesGcmOptions } from 'ngx-http-cache/storage';
import fixture from '../../test/fixtures/store-format-1.json';
import { deferred, importKey, randomKey, withCode } from '../../test/storage-tools';
import { collect, reportedErrors, storeSite } from '../../test/store-tools';
import { passTime, until } from '../../test/time';
import { defineStore } from './define-store';

describe('an encrypted store', () => {
  const defaults = { theme: 'light', token: '' };
  let site: ReturnType<typeof storeSite>;
  let a: CryptoKey, b: CryptoKey;
  const open = (options: AesGcmOptions) =>
    site.open({ defaults, encryption: aesGcm({ iterations: 10, ...options }) });

  beforeEach(async () => {
    site = storeSite();
    [a, b] = [await randomKey(), await randomKey()];
  });

  for (const secret of ['passphrase', undefined]) {
    it(`outlives a reload on IndexedDB with a ${secret ?? 'device key'}`, async () => {
      site = storeSite('indexedDb');
      await open({ secret }).set('token', 'abc');
      expect(await open({ secret }).get('token')).toBe('abc');
      expect(await open({ secret }).keys()).toEqual(['token']);
    });
  }

  it('shows neither keys nor values in storage', async () => {
    await open({ secret: a }).set('token', 'top secret');
    const [[address, sealed]] = Object.entries(site.dump());
    expect(address + atob(sealed)).not.toMatch(/token|secret/);
  });

  it('keeps the values of different secrets apart, and clears them all', async () => {
    await open({ secret: a }).set('token', 'of A');
    const other = open({ secret: b });
    expect([await other.get('token'), await other.keys()]).toEqual(['', []]);
    await other.set('token', 'of B');
    await other.delete('token');
    expect(await open({ secret: a }).get('token')).toBe('of A');
    await other.clear();
    expect(site.dump()).toEqual({});
  });

  it('refuses records that were swapped, and leaves them', async () => {
    const store = open({ secret: a });
    await store.set('theme', 'dark');
    await store.set('token', 'abc');
    const [first, second] = Object.entries(site.dump());
    site.driver.set(first[0], second[1]);
    site.driver.set(second[0], first[1]);
    const swapped = site.dump();
    await expectAsync(store.get('theme')).toBeRejectedWith(withCode(505));
    await expectAsync(store.get('token')).toBeRejectedWith(withCode(505));
    expect(site.dump()).toEqual(swapped);
  });

  it('rejects while locked, except for clear', async () => {
    await open({ secret: a }).set('token', 'abc');
    const store = open({ secret: () => null });
    const calls = [
      store.get('token'),
      store.set('token', 'x'),
      store.delete('token'),
      store.keys(),
    ];
    await Promise.all(
      calls.map((call) => expectAsync<unknown, unknown>(call).toBeRejectedWith(withCode(506))),
    );
    expect(Object.keys(site.dump())).toHaveSize(1);
    await store.clear();
    expect(site.dump()).toEqual({});
  });

  it('shows values in a signal only while a secret in a signal unlocks them', async () => {
    const errors = reportedErrors();
    await open({ secret: a }).set('token', 'of A');
    await open({ secret: b }).set('token', 'of B');
    const secret = signal<CryptoKey | null>(null);
    const token = open({ secret }).signal('token');
    expect(token()).toBe('');
    for (const [key, value] of [
      [a, 'of A'],
      [b, 'of B'],
      [null, ''],
    ] as const) {
      secret.set(key);
      await until(() => token() === value);
    }
    expect(errors).toEqual([]);
  });

  it('shows values in a signal when a promised secret comes late', async () => {
    await open({ secret: a }).set('token', 'abc');
    const secret = deferred<CryptoKey>();
    const store = open({ secret: () => secret.promise });
    const token = store.signal('token');
    const early = store.get('token');
    TestBed.tick();
    passTime(1000);
    await expectAsync(early).toBeRejectedWith(withCode(506));
    secret.resolve(a);
    await until(() => token() === 'abc');
  });

  it('writes with the secret of the moment of the call', async () => {
    let secret = a;
    const store = open({ secret: () => secret });
    const writes = [store.set('theme', 'dark'), store.set('token', 'of A')];
    secret = b;
    await Promise.all(writes);
    expect(await store.keys()).toEqual([]);
    expect(await open({ secret: a }).get('token')).toBe('of A');
  });

  it('does not share a load between secrets', async () => {
    let secret = a;
    const store = open({ secret: () => secret });
    const slow = deferred<string>();
    const first = store.getOrLoad('token', () => slow.promise);
    secret = b;
    expect(await store.getOrLoad('token', () => 'of B')).toBe('of B');
    slow.resolve('of A');
    expect([await first, await store.get('token')]).toEqual(['of A', 'of B']);
  });

  for (const next of ['another secret', 'locking']) {
    it(`shows no value whose load ends after ${next}`, async () => {
      await open({ secret: a }).set('theme', 'dark');
      const secret = signal<CryptoKey | null>(a);
      const store = open({ secret });
      const theme = store.signal('theme');
      const seen = collect(store.watch('token'));
      const slow = deferred<string>();
      const load = store.getOrLoad('token', () => slow.promise);
      await until(() => theme() === 'dark');
      secret.set(next === 'locking' ? null : b);
      await until(() => theme() === 'light');
      slow.resolve('of A');
      expect([await load, seen]).toEqual(['of A', ['']]);
      secret.set(a);
      await until(() => seen.at(-1) === 'of A');
    });
  }

  it('stays cleared when another tab is about to write back what it read', async () => {
    const [store, other] = [open({ secret: a }), open({ secret: a })];
    await store.set('token', 'abc', { idle: 60_000 });
    const encrypt = crypto.subtle.encrypt.bind(crypto.subtle);
    let cleared: Promise<void> | undefined;
    await other.has('token');
    spyOn(crypto.subtle, 'encrypt').and.callFake((...args) => {
      cleared ??= store.clear();
      return encrypt(...args);
    });
    await other.get('token');
    await cleared;
    expect(site.dump()).toEqual({});
  });

  it('moves every record to a new secret when its keys are listed', async () => {
    await open({ secret: a }).set('theme', 'dark');
    await open({ secret: a }).set('token', 'abc');
    expect(await open({ secret: b, previous: a }).keys()).toEqual(['theme', 'token']);
    expect(await open({ secret: b }).get('token')).toBe('abc');
    expect(await open({ secret: a }).keys()).toEqual([]);
  });

  it('brings back nothing that is deleted or taken during a rotation', async () => {
    await open({ secret: a }).set('theme', 'dark');
    await open({ secret: a }).set('token', 'once', { oneUse: true });
    const store = open({ secret: b, previous: a });
    await store.delete('theme');
    expect(await store.get('token')).toBe('once');
    expect(site.dump()).toEqual({});
  });

  it('reads the sealed record of the format 1 fixture', async () => {
    for (const [key, text] of Object.entries(fixture.sealed)) site.driver.set(key, text);
    const encryption = aesGcm({ secret: await importKey(fixture.rawKey) });
    const token = defineStore({
      name: 'fixture',
      defaults,
      encryption,
      storage: () => site.driver,
    });
    expect(await TestBed.inject(token).get('theme')).toBe('dark');
  });
});
