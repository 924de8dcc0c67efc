import { type Bytes, concat, fromBase64, toBase64 } from './bytes';
import type { Cipher } from './encryption';
import { damagedRecord } from './errors';
import type { MaybePromise } from './maybe-promise';

/** The content of a record: JSON, which has no raw newline, and maybe a binary attachment. */
export interface Packet {
  readonly text: string;
  readonly bytes?: Uint8Array<ArrayBuffer>;
}

interface Sealing {
  readonly cipher?: Cipher;
  readonly recordKey: string;
}

const NEWLINE = 0x0a;

/** Makes the value to hand to a driver. Synchronous without a cipher. */
export function pack(
  { text, bytes }: Packet,
  { structured, cipher, recordKey }: Sealing & { readonly structured: boolean },
): MaybePromise<unknown> {
  if (cipher) {
    const head = new TextEncoder().encode(text);
    const sealed = cipher.seal(recordKey, bytes ? concat(head, [NEWLINE], bytes) : head);
    return structured ? sealed : sealed.then(toBase64);
  }
  if (!bytes) return text;
  // A copy, since cloning a view would store the whole buffer behind it.
  return structured ? [text, bytes.slice()] : `${text}\n${toBase64(bytes)}`;
}

/**
 * The reverse of `pack`; it throws or rejects on any other value. With a cipher it accepts nothing
 * unencrypted. Without one it is synchronous, and parsing the text is what shows damage to that.
 */
export function unpack(value: unknown, { cipher, recordKey }: Sealing): MaybePromise<Packet> {
  if (cipher) return decrypt(value, cipher, recordKey);
  if (typeof value === 'string') {
    const end = value.indexOf('\n');
    if (end < 0) return { text: value };
    return { text: value.slice(0, end), bytes: decode(value.slice(end + 1)) };
  }
  if (Array.isArray(value) && value.length === 2) {
    const [text, bytes] = value as unknown[];
    if (typeof text === 'string' && isBytes(bytes)) return { text, bytes };
  }
  throw damagedRecord();
}

async function decrypt(value: unknown, cipher: Cipher, recordKey: string): Promise<Packet> {
  const sealed = typeof value === 'string' ? decode(value) : value;
  if (!isBytes(sealed)) throw damagedRecord();
  const plain = await cipher.open(recordKey, sealed);
  const end = plain.indexOf(NEWLINE);
  const decoder = new TextDecoder();
  if (end < 0) return { text: decoder.decode(plain) };
  return { text: decoder.decode(plain.subarray(0, end)), bytes: plain.slice(end + 1) };
}

function decode(base64: string): Bytes {
  // `atob` forgives missing padding, which here means that the record was cut short.
  if (base64.length % 4 !== 0) throw damagedRecord();
  try {
    return fromBase64(base64);
  } catch {
    throw damagedRecord();
  }
}

function isBytes(value: unknown): value is Bytes {
  return value instanceof Uint8Array;
}
