import { damagedRecord } from './errors';

export type Bytes = Uint8Array<ArrayBuffer>;

/** Well below the number of arguments that engines accept in one call. */
const CHUNK = 0x2000;

export function toBase64(bytes: Bytes): string {
  let binary = '';
  for (let start = 0; start < bytes.length; start += CHUNK) {
    binary += Reflect.apply(String.fromCharCode, null, bytes.subarray(start, start + CHUNK));
  }
  return btoa(binary);
}

export function toBase64Url(bytes: Bytes): string {
  return toBase64(bytes).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

/** Throws if the text is not base64. */
export function fromBase64(text: string): Bytes {
  // `atob` forgives missing padding, which here means that the record was cut short.
  if (text.length % 4 !== 0) throw damagedRecord();
  let binary: string;
  try {
    binary = atob(text);
  } catch {
    throw damagedRecord();
  }
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

export function isBytes(value: unknown): value is Bytes {
  return value instanceof Uint8Array;
}

export function concat(...parts: ArrayLike<number>[]): Bytes {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}
