import { type Bytes, concat, fromBase64, isBytes, toBase64, toBase64Url } from './bytes';
import type { Cipher } from './encryption';
import { damagedRecord } from './errors';

/** A sealed record is this byte, the IV, and the ciphertext with its tag. */
const FORMAT = 1;
const IV_LENGTH = 12;
/** Parts the text of a packet from its bytes. */
const NEWLINE = 0x0a;

/** The IV reserved for deriving the HMAC key and the fingerprint. It is 12 bytes long. */
const DERIVATION_IV = 'nhc-hmac-key';
const HMAC_KEY_LENGTH = 32;
const ID_LENGTH = 6;

/** The cipher of an AES-GCM key. */
export async function aesCipher(key: CryptoKey): Promise<Cipher> {
  const { subtle } = crypto;
  const encoder = new TextEncoder();
  // As JSON, because UTF-8 alone gives the same bytes for all unpaired surrogates.
  const encode = (text: string): Bytes => encoder.encode(JSON.stringify(text));

  // A non-extractable AES key can only encrypt. Its keystream for a fixed IV is pseudorandom and
  // never stored, so it serves as the material of a separate key.
  const stream = new Uint8Array(
    await subtle.encrypt(
      { name: 'AES-GCM', iv: encoder.encode(DERIVATION_IV) },
      key,
      new Uint8Array(HMAC_KEY_LENGTH + ID_LENGTH),
    ),
  );
  const id = toBase64Url(stream.subarray(HMAC_KEY_LENGTH, HMAC_KEY_LENGTH + ID_LENGTH));
  const hmacKey = await subtle.importKey(
    'raw',
    stream.subarray(0, HMAC_KEY_LENGTH),
    { name: 'HMAC', hash: 'SHA-256' },
    false,
    ['sign'],
  );
  stream.fill(0);

  return {
    id,
    async digest(text) {
      return toBase64Url(new Uint8Array(await subtle.sign('HMAC', hmacKey, encode(text))));
    },
    async pack(recordKey, { text, bytes }, structured) {
      const head = encoder.encode(text);
      const plain = bytes ? concat(head, [NEWLINE], bytes) : head;
      const iv = crypto.getRandomValues(new Uint8Array(IV_LENGTH));
      const params = { name: 'AES-GCM', iv, additionalData: encode(recordKey) };
      const sealed = concat([FORMAT], iv, new Uint8Array(await subtle.encrypt(params, key, plain)));
      return structured ? sealed : toBase64(sealed);
    },
    async unpack(recordKey, value) {
      const sealed = typeof value === 'string' ? fromBase64(value) : value;
      if (!isBytes(sealed) || sealed[0] !== FORMAT) throw damagedRecord();
      const iv = sealed.subarray(1, 1 + IV_LENGTH);
      const params = { name: 'AES-GCM', iv, additionalData: encode(recordKey) };
      const plain = new Uint8Array(
        await subtle.decrypt(params, key, sealed.subarray(1 + IV_LENGTH)).catch(() => {
          throw damagedRecord(); // The browser's own error says nothing, by design.
        }),
      );
      const end = plain.indexOf(NEWLINE);
      const decoder = new TextDecoder();
      if (end < 0) return { text: decoder.decode(plain) };
      return { text: decoder.decode(plain.subarray(0, end)), bytes: plain.slice(end + 1) };
    },
  };
}
