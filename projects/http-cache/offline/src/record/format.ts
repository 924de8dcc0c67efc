import { type ɵCipher as Cipher, ɵpack as pack, ɵunpack as unpack } from 'ngx-http-cache/storage';
import { unreadableWrite } from '../errors';
import type { Bytes } from './body';
import { restoreSelector, type StoredSelector, storeSelector } from './selectors';
import { type Content, type Progress, toOutboxWrite, UNTRIED, type Write } from './write';

const FORMAT = 1;

/** A write in the database. Only `content` tells anything about it, and only that is encrypted. */
export interface WriteRecord {
  readonly format: typeof FORMAT;
  readonly order: number;
  readonly cipher: string | null;
  readonly progress: Progress;
  readonly content: unknown;
}

type StoredContent = Omit<Content, 'invalidates'> & { readonly invalidates: StoredSelector[] };

export const writeKey = (id: string): string => `write:${id}`;
export const attachmentKey = (id: string): string => `attachment:${id}`;

/** The record of a new write. Its order is decided as it is committed. */
export async function encodeWrite(
  id: string,
  content: Content,
  cipher: Cipher | undefined,
): Promise<Omit<WriteRecord, 'order'>> {
  const stored: StoredContent = { ...content, invalidates: content.invalidates.map(storeSelector) };
  const sealing = { structured: true, cipher, recordKey: writeKey(id) };
  return {
    format: FORMAT,
    cipher: cipher?.id ?? null,
    progress: UNTRIED,
    content: await pack({ text: JSON.stringify(stored) }, sealing),
  };
}

/** Whether this release knows the layout of a value. Anything else is left as it is. */
export function isWriteRecord(value: unknown): value is WriteRecord {
  const { format, order, progress }: Partial<WriteRecord> = Object(value);
  return (
    format === FORMAT &&
    Number.isFinite(order) &&
    Number.isFinite(progress?.attempts) &&
    Number.isFinite(progress?.retryAt)
  );
}

/** Rejects on a record that is damaged or needs another key. */
export async function decodeWrite(
  id: string,
  { order, cipher, progress, content }: WriteRecord,
  ciphers: readonly Cipher[],
): Promise<Write> {
  const sealing = { cipher: findCipher(cipher, ciphers), recordKey: writeKey(id) };
  const stored = JSON.parse((await unpack(content, sealing)).text) as StoredContent;
  const invalidates = stored.invalidates.map(restoreSelector);
  const write: Write = { ...stored, invalidates, id, order, cipher, progress };
  // What cannot be shown must not get into the lists, where it would hide all the others.
  const { method, url } = toOutboxWrite(write);
  if (typeof method !== 'string' || typeof url !== 'string') throw unreadableWrite();
  return write;
}

export async function encodeAttachment(
  id: string,
  attachment: Blob,
  cipher: Cipher | undefined,
): Promise<unknown> {
  // Bytes, not the Blob: a File is only a reference to something that may change or go.
  const bytes = new Uint8Array(await attachment.arrayBuffer());
  return pack({ text: '', bytes }, { structured: true, cipher, recordKey: attachmentKey(id) });
}

export async function decodeAttachment(
  write: Write,
  value: unknown,
  ciphers: readonly Cipher[],
): Promise<Bytes> {
  const cipher = findCipher(write.cipher, ciphers);
  const { bytes } = await unpack(value, { cipher, recordKey: attachmentKey(write.id) });
  if (!bytes) throw unreadableWrite();
  return bytes;
}

/** A write that was queued before the app turned encryption on needs no key. */
function findCipher(id: string | null, ciphers: readonly Cipher[]): Cipher | undefined {
  const cipher = ciphers.find((candidate) => candidate.id === id);
  if (id !== null && !cipher) throw unreadableWrite();
  return cipher;
}
