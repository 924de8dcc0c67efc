import { computed, inject, InjectionToken, signal } from '@angular/core';
import {
  ciphersOf,
  deferred,
  eraseDatabase,
  importKey,
  KEY_DATABASE,
  openKeyring,
  override,
  randomKey,
  withCode,
} from '../../../test/storage-tools';
import { passTime, pause } from '../../../test/time';
import { aesGcm, type AesGcmOptions } from './aes-gcm';
import { indexedDbDriver } from '../drivers/indexed-db-driver';

describe('aesGcm', () => {
  const ids = async (keyring) => (await ciphersOf(keyring)).map(({ id }) => id);
  const idsOf = (options: AesGcmOptions) => ids(openKeyring(options));
  const expectFailure = (keyring, code: number) =>
    expectAsync(keyring.ciphers()).toBeRejectedWith(withCode(code));

  beforeEach(() => eraseDatabase(KEY_DATABASE));
  afterAll(() => eraseDatabase(KEY_DATABASE));

  describe('options', () => {
    it('refuse an empty secret and a wrong number of rounds', () => {
      expect(() => aesGcm({ secret: '' })).toThrow(withCode(251));
      expect(() => aesGcm({ secret: 'a', previous: ['b', ''] })).toThrow(withCode(251));
      for (const iterations of [0, 1.5, NaN, Infinity]) {
        expect(() => aesGcm({ iterations })).toThrow(withCode(252));
      }
    });

    it('refuse a secret of the wrong kind', async () => {
      const hmac = { name: 'HMAC', hash: 'SHA-256' };
      for (const secret of ['', 7, await crypto.subtle.generateKey(hmac, false, ['sign'])]) {
        await expectFailure(openKeyring({ secret: () => secret as never }), 251);
      }
    });
  });

  describe('with a passphrase', () => {
    it('gives the same key after a restart, and another for a wrong passphrase', async () => {
      const first = await idsOf({ secret: 'right' });
      expect(await idsOf({ secret: 'right' })).toEqual(first);
      expect(await idsOf({ secret: 'wrong' })).not.toEqual(first);
    });

    it('derives once, in 600,000 rounds, to a key that cannot be exported', async () => {
      const derive = spyOn(crypto.subtle, 'deriveKey').and.callThrough();
      const keyring = openKeyring({ secret: () => 'secret', iterations: undefined });
      const [ciphers] = await Promise.all([ciphersOf(keyring), ciphersOf(keyring)]);
      expect(keyring.ciphers()).toBe(ciphers);
      expect(derive).toHaveBeenCalledTimes(1);
      expect(derive.calls.argsFor(0)[0]).toEqual(jasmine.objectContaining({ iterations: 600_000 }));
      expect((await derive.calls.first().returnValue).extractable).toBeFalse();
    });

    it('keeps the old key readable when the rounds are raised, and never lowers them', async () => {
      const [weak] = await idsOf({ secret: 'secret' });
      const raised = await idsOf({ secret: 'secret', iterations: 20 });
      expect(raised).toEqual([jasmine.any(String), weak]);
      expect(await idsOf({ secret: 'secret' })).toEqual(raised);
    });
  });

  describe('with a function', () => {
    it('calls it in an injection context, untracked', async () => {
      const secret = signal<CryptoKey | null>(null);
      const token = new InjectionToken('secret', { factory: () => secret });
      const keyring = openKeyring({ secret: () => inject(token)() });
      const outer = computed(() => keyring.ciphers());
      expect(outer()).toBeNull();
      secret.set(await randomKey());
      expect(outer()).toBeNull();
      expect(await keyring.ciphers()).toHaveSize(1);
    });

    it('follows a change, a lock and an unlock', async () => {
      let secret: string | null = 'a';
      const keyring = openKeyring({ secret: () => secret });
      const first = await ids(keyring);
      secret = 'b';
      expect(await ids(keyring)).not.toEqual(first);
      secret = null;
      expect(keyring.ciphers()).toBeNull();
      secret = 'a';
      expect(await ids(keyring)).toEqual(first);
    });

    it('sees no change in a new object for the same key', async () => {
      const keys = [await importKey(Array(32).fill(1)), await importKey(Array(32).fill(1))];
      const keyring = openKeyring({ secret: () => keys.pop() });
      expect(await keyring.ciphers()).toBe(await keyring.ciphers());
    });

    it('is locked after a second of waiting, waits only once, and takes a late secret', async () => {
      const secret = deferred<CryptoKey>();
      const keyring = openKeyring({ secret: () => secret.promise });
      const first = keyring.ciphers() as Promise<unknown>;
      passTime(999);
      await pause();
      await expectAsync(first).toBePending();
      passTime(1);
      expect(await first).toBeNull();
      expect(keyring.ciphers()).toBeNull();

      secret.resolve(await randomKey());
      await pause();
      expect(await keyring.ciphers()).toHaveSize(1);
    });

    it('passes on its error, and asks again next time', async () => {
      const secret = jasmine.createSpy().and.throwError('No session.');
      const keyring = openKeyring({ secret });
      await expectAsync(ciphersOf(keyring)).toBeRejectedWithError('No session.');
      secret.and.returnValue('secret');
      expect(await ids(keyring)).toHaveSize(1);
    });
  });

  it('lists the current key, then each previous one once', async () => {
    const [[current], [old]] = [await idsOf({ secret: 'new' }), await idsOf({ secret: 'old' })];
    const previous = ['old', () => null, 'new', () => 'old'];
    expect(await idsOf({ secret: 'new', previous })).toEqual([current, old]);
  });

  it('stays locked when only a previous secret is known', () => {
    expect(openKeyring({ secret: () => null, previous: 'old' }).ciphers()).toBeNull();
  });

  it('fails without Web Crypto', async () => {
    override(crypto, 'subtle', () => undefined);
    await expectFailure(openKeyring({ secret: 'secret' }), 250);
  });

  for (const [record, options] of [
    ['salt', { secret: 'secret' }],
    ['device', {}],
  ] as const) {
    describe(`the stored ${record} record`, () => {
      it('is the same for instances that create it at once', async () => {
        const all = await Promise.all([1, 2, 3, 4].map(() => idsOf(options)));
        expect(new Set([...all.flat(), ...(await idsOf(options))]).size).toBe(1);
      });

      it('is made anew, and agreed on, after its database was deleted', async () => {
        const keyring = openKeyring(options);
        const before = await ids(keyring);
        await eraseDatabase(KEY_DATABASE);
        const after = await ids(keyring);
        expect(after).not.toEqual(before);
        expect(await idsOf(options)).toEqual(after);
      });

      it('is replaced if it is damaged', async () => {
        await indexedDbDriver({ name: KEY_DATABASE }).set(record, 'rubbish');
        expect(await idsOf(options)).toEqual(await idsOf(options));
      });

      it('is waited for only once if its database never opens', async () => {
        const opened = deferred();
        const open = spyOn(indexedDB, 'open').and.callFake(() => (opened.resolve(), {} as never));
        const keyring = openKeyring(options);
        const first = expectFailure(keyring, 253);
        await opened.promise;
        passTime(1000);
        await first;
        await expectFailure(keyring, 253);
        expect(open).toHaveBeenCalledTimes(1);
      });
    });
  }

  it('keeps a device key that cannot be exported', async () => {
    await idsOf({});
    const { key } = (await indexedDbDriver({ name: KEY_DATABASE }).get('device')) as never;
    await expectAsync(crypto.subtle.exportKey('raw', key)).toBeRejected();
    expect(key).toBeInstanceOf(CryptoKey);
  });
});
