import { ɵPLAIN as PLAIN } from 'ngx-http-cache/storage';
import { unreadableWrite } from '../common/errors';
import type { Bytes } from './body';
import { restoreSelector, type StoredSelector, storeSelector } from './selectors';
import { restoreProgress, type StoredProgress, storeProgress } from './stored-progress';
import { type Content, draftOf, toOutboxWrite, type Write } from './write';
import type { Cipher } from './storage-types';

const FORMAT = 1;

/** A write in the database. Only `content` tells anything about it, and only that is encrypted. */
export interface WriteRecord {
  readonly format: typeof FORMAT;
  readonly order: number;
  readonly cipher: string | null;
  readonly progress: StoredProgress;
  readonly content: unknown;
}

interface StoredContent extends Omit<Content, 'invalidates' | 'outdates'> {
  readonly invalidates: StoredSelector[];
  readonly outdates?: StoredSelector[];
}

export const writeKey = (id: string): string => `write:${id}`;
export const attachmentKey = (id: string): string => `attachment:${id}`;

export function contentToText(content: Content): string {
  const { scope, createdAt, request, invalidates, outdates, namesTargets } = content;
  return JSON.stringify({
    scope,
    createdAt,
    request,
    invalidates: invalidates.map(storeSelector),
    outdates: outdates?.map(storeSelector),
    namesTargets,
  } satisfies StoredContent);
}

/** Throws on a text that is damaged. */
export function contentFromText(text: string): Content {
  const stored = JSON.parse(text) as StoredContent;
  const content: Content = {
    ...stored,
    invalidates: stored.invalidates.map(restoreSelector),
    outdates: stored.outdates?.map(restoreSelector),
  };
  // What cannot be shown must not get into the lists, where it would hide all the others.
  const { method, url } = toOutboxWrite(draftOf('', content));
  if (typeof method !== 'string' || typeof url !== 'string') throw unreadableWrite();
  return content;
}

/** The record of a new write. Its order is decided as it is committed. */
export async function encodeWrite(
  write: Write,
  cipher: Cipher,
): Promise<Omit<WriteRecord, 'order'>> {
  return {
    format: FORMAT,
    cipher: cipher.id || null,
    progress: storeProgress(write.progress),
    content: await cipher.pack(writeKey(write.id), { text: contentToText(write) }, true),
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
  const { text } = await findCipher(cipher, ciphers).unpack(writeKey(id), content);
  return { ...contentFromText(text), id, order, cipher, progress: restoreProgress(progress) };
}

export async function encodeAttachment(
  id: string,
  attachment: Blob,
  cipher: Cipher,
): Promise<unknown> {
  // Bytes, not the Blob: a File is only a reference to something that may change or go.
  const bytes = new Uint8Array(await attachment.arrayBuffer());
  return cipher.pack(attachmentKey(id), { text: '', bytes }, true);
}

export async function decodeAttachment(
  write: Write,
  value: unknown,
  ciphers: readonly Cipher[],
): Promise<Bytes> {
  const { bytes } = await findCipher(write.cipher, ciphers).unpack(attachmentKey(write.id), value);
  if (!bytes) throw unreadableWrite();
  return bytes;
}

/** A write that was queued before the app turned encryption on needs no key. */
function findCipher(id: string | null, ciphers: readonly Cipher[]): Cipher {
  const cipher = id === null ? PLAIN : ciphers.find((candidate) => candidate.id === id);
  if (!cipher) throw unreadableWrite();
  return cipher;
}
