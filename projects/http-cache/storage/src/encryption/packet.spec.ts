import fc from 'fast-check';
import fixture from '../../../test/fixtures/sealed-format-1.json';
import {
  afterThisSpec,
  ciphersOf,
  eraseDatabase,
  importKey,
  KEY_DATABASE,
  openKeyring,
  randomKey,
  withCode,
} from '../../../test/storage-tools';
import type { Bytes } from './bytes';
import type { Cipher } from './encryption';
import { indexedDbDriver } from '../drivers/indexed-db-driver';
import { PLAIN } from './plain-cipher';

describe('packets', () => {
  const recordKey = 'record';
  const text = '{"secret":"body"}';
  let cipher: Cipher;

  const seal = async () => (await cipher.pack(recordKey, { text }, true)) as Bytes;
  const expectRefusal = (value: unknown, key = recordKey, opener = cipher) =>
    expectAsync(opener.unpack(key, value) as Promise<unknown>).toBeRejectedWith(withCode(254));

  beforeEach(async () => ([cipher] = await ciphersOf(openKeyring({ secret: await randomKey() }))));

  it('come back the same, on any driver, sealed or not', async () => {
    const property = fc.asyncProperty(
      fc.json({ stringUnit: 'binary' }),
      fc.option(fc.uint8Array(), { nil: undefined, freq: 3 }),
      fc.boolean(),
      fc.boolean(),
      async (text, bytes, structured, sealed) => {
        const packet = bytes ? { text, bytes: bytes as Bytes } : { text };
        const used = sealed ? cipher : PLAIN;
        const value = await used.pack(recordKey, packet, structured);
        if (!structured) expect(typeof value).toBe('string');
        expect(await used.unpack(recordKey, structuredClone(value))).toEqual(packet);
      },
    );
    await fc.assert(property, { seed: 2, numRuns: 150 });
  });

  it('carry a megabyte as text', async () => {
    const bytes = Uint8Array.from({ length: 1_000_000 }, (_, index) => index % 251);
    const value = PLAIN.pack(recordKey, { text, bytes }, false);
    const back = (await PLAIN.unpack(recordKey, value)).bytes!;
    expect(back.length === bytes.length && back.every((byte, i) => byte === bytes[i])).toBeTrue();
  });

  it('store a view without the buffer behind it', () => {
    const bytes = new Uint8Array(1000).subarray(0, 3);
    const value = PLAIN.pack(recordKey, { text: '{}', bytes }, true) as [string, Bytes];
    expect(value[1].buffer.byteLength).toBe(3);
  });

  it('refuse values that they did not make', () => {
    for (const value of [7, null, {}, [], ['{}', 'AAAA'], '{}\nAAA', '{}\n!!!!']) {
      expect(() => PLAIN.unpack(recordKey, value)).toThrow(withCode(254));
    }
  });

  describe('when sealed', () => {
    it('hide their text, and differ each time', async () => {
      const [first, second] = [await seal(), await seal()];
      expect(String.fromCharCode(...first)).not.toContain('secret');
      expect(first.subarray(1, 13)).not.toEqual(second.subarray(1, 13));
    });

    it('do not open under the key of another record', async () => {
      await expectRefusal(await seal(), 'other');
    });

    it('do not open with another secret', async () => {
      const [other] = await ciphersOf(openKeyring({ secret: await randomKey() }));
      await expectRefusal(await seal(), recordKey, other);
    });

    it('do not open with any byte changed, or cut short anywhere', async () => {
      const sealed = await seal();
      for (let index = 0; index < sealed.length; index++) {
        await expectRefusal(sealed.map((byte, at) => (at === index ? byte ^ 1 : byte)));
        await expectRefusal(sealed.slice(0, index));
      }
    });

    it('cannot be replaced by plaintext', async () => {
      for (const value of [text, [text, new Uint8Array(1)], new TextEncoder().encode(text)]) {
        await expectRefusal(value);
      }
    });
  });

  // The fixture was made with Node's crypto module, from the format in docs/encryption.md.
  for (const [kind, { id, digest, sealed }] of Object.entries(fixture.records)) {
    it(`open in format 1, sealed with a secret of kind ${kind}`, async () => {
      const { passphrase, rawKey, salt, iterations, recordKey } = fixture;
      const keys = indexedDbDriver({ name: KEY_DATABASE });
      afterThisSpec(() => eraseDatabase(KEY_DATABASE));
      const stretching = { version: 1, salt: new Uint8Array(salt), iterations: [iterations] };
      await keys.set('salt', stretching as never);

      const secret = kind === 'passphrase' ? passphrase : await importKey(rawKey, kind);
      const [cipher] = await ciphersOf(openKeyring({ secret, iterations }));
      expect(cipher.id).toBe(id);
      expect(await cipher.digest!(fixture.digested)).toBe(digest);
      expect(await cipher.unpack(recordKey, sealed)).toEqual({
        text: fixture.text,
        bytes: new Uint8Array(fixture.bytes),
      });
    });
  }
});
