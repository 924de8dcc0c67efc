import { HttpHeaders, HttpResponse } from '@angular/common/http';
import { ɵwait as wait } from 'ngx-http-cache/storage';
import type { Entry, EntrySummary } from '../../model/entry';
import { traitsOf } from '../../model/address';
import { withoutLoginTokens } from '../../model/credentials';
import { pathOf, sortQuery } from '../../model/url';
import { type Pause, toSafeJson } from './json-safe';
import type { Packet, Task } from '../../model/storage-types';

const FORMAT = 1;
/** JSON holds no raw tab, so this parts the head from the body, which need not be parsed. */
const SEPARATOR = '\t';
const CREDENTIAL_HEADER = /^(set-cookie2?|(proxy-)?authorization)$/i;
/** In traits, a body with a sort order of several parts. */
const SORTED_BODY = /"json .*(sort|order)[^"]*":\[?{|"form .*(sort|order)[\w-]*([[.(]|%5B)/i;

/** The head of a record in format 1; see docs/storage.md. `null` stands for `Infinity`. */
interface Head {
  format: number;
  /** The `version` of the config. */
  release?: string;
  traits: string;
  lookup: string;
  key?: string;
  path?: string;
  scope?: string;
  version?: string;
  buckets: readonly string[];
  pinned?: boolean;
  /** Absent from the records of the first release. */
  stamp?: number;
  requestedAt: number;
  storedAt: number;
  readAt: number;
  ttl: number | null;
  maxStale: number | null;
  /** The entry's own `ttl` and `maxStale`, if it is outdated. */
  outdated?: [ttl: number | null, maxStale: number | null];
  idle: number | null;
  varied?: Entry['varied'];
  /** Absent from a `'stateManagement'` mark. */
  response?: ResponseHead;
}

interface ResponseHead {
  status: number;
  statusText: string;
  url: string | null;
  redirected?: boolean;
  responseType?: ResponseType;
  headers: [name: string, values: string[]][];
  /** For a binary body, which is attached. */
  byteLength?: number;
  blobType?: string;
}

/** The record of an entry, or `undefined` if the entry would not come back the same. */
export function* encodeRecord(
  entry: Entry,
  release?: string,
  pause?: Pause,
): Task<Packet | undefined> {
  const { address, response, requestedAt, storedAt, readAt, ttl, maxStale, idle, varied } = entry;
  const { lookup, key, path, buckets } = address;
  if (!buckets.every(isString)) return undefined;

  const body = response?.body ?? null;
  const blob = (body as object | null)?.constructor === Blob ? (body as Blob) : undefined;
  const buffer = blob ? yield* wait(blob.arrayBuffer()) : body;
  const bytes = buffer instanceof ArrayBuffer ? new Uint8Array(buffer) : undefined;
  const json = yield* toSafeJson(bytes ? null : body, pause);
  if (!json) return undefined;

  const head: Head = {
    format: FORMAT,
    release,
    traits: traitsOf(address),
    lookup,
    key: key === lookup ? undefined : key,
    path: path === pathOf(lookup) ? undefined : path,
    scope: address.scope ?? undefined,
    version: address.version ?? undefined,
    buckets,
    pinned: address.pinned || undefined,
    stamp: entry.stamp ?? 0,
    ...{ requestedAt, storedAt, readAt, ttl, maxStale, idle, varied },
    response: response
      ? { ...headOf(response), byteLength: bytes?.length, blobType: blob?.type }
      : undefined,
  };
  const text = JSON.stringify(entry.outdated ? outdate(head) : head);
  return { text: text + SEPARATOR + json, bytes };
}

/** The same record, outdated. */
export function outdateRecord({ text, bytes }: Packet): Packet {
  const end = text.indexOf(SEPARATOR);
  const head = outdate(JSON.parse(text.slice(0, end)) as Head);
  return { text: JSON.stringify(head) + text.slice(end), bytes };
}

/** A release that knows no outdated entries takes this for a stale one with the same life. */
function outdate(head: Head): Head {
  const { ttl, maxStale, outdated = [ttl, maxStale] } = head;
  return { ...head, ttl: 0, maxStale: (ttl ?? Infinity) + (maxStale ?? Infinity), outdated };
}

/** Gives `undefined` for a record of another format or release, and throws on a damaged one. */
export function decodeEntry(packet: Packet, storage: string, release?: string): Entry | undefined {
  const head = readHead(packet, release);
  if (!head) return undefined;
  let response = head.response ? toResponse(head.response, packet) : null;
  if (response && head.stamp === undefined) response = withoutLoginTokens(response);
  return toEntry(head, packet, storage, response);
}

/** Like `decodeEntry`, but leaves the body unparsed. */
export function decodeSummary(
  packet: Packet,
  storage: string,
  release?: string,
): EntrySummary | undefined {
  const head = readHead(packet, release);
  return head && toEntry(head, packet, storage, null);
}

function readHead({ text }: Packet, release: string | undefined): Head | undefined {
  const end = text.indexOf(SEPARATOR);
  const head = JSON.parse(end < 0 ? text : text.slice(0, end)) as Head;
  if (typeof head.format === 'number' && head.format !== FORMAT) return undefined;
  if (end < 0 || !isHead(head)) throw new TypeError('head');
  return head.release === release && !isMisfiled(head) ? head : undefined;
}

/** The first release sorted the parts of a sort order, so its record may be for another order. */
function isMisfiled({ stamp, key, lookup, traits }: Head): boolean {
  return stamp === undefined && ((!!key && sortQuery(key) !== lookup) || SORTED_BODY.test(traits));
}

// This and `toResponse` run on every first hit, so they use no object spread: an app's build
// replaces that with a slow helper.
function toEntry(
  head: Head,
  { text, bytes }: Packet,
  storage: string,
  response: Entry['response'],
): Entry {
  const { lookup, outdated } = head;
  return {
    address: {
      id: head.traits + lookup,
      key: head.key ?? lookup,
      lookup,
      path: head.path ?? pathOf(lookup),
      scope: head.scope ?? null,
      version: head.version ?? null,
      buckets: head.buckets,
      storage,
      pinned: head.pinned,
    },
    response,
    requestedAt: head.requestedAt,
    storedAt: head.storedAt,
    stamp: head.stamp,
    ttl: (outdated ? outdated[0] : head.ttl) ?? Infinity,
    maxStale: (outdated ? outdated[1] : head.maxStale) ?? Infinity,
    outdated: !!outdated,
    idle: head.idle ?? Infinity,
    readAt: head.readAt,
    size: text.length + (bytes?.length ?? 0),
    varied: head.varied,
  };
}

function headOf(response: HttpResponse<unknown>): ResponseHead {
  const { status, statusText, url, redirected, responseType, headers } = response;
  const names = headers.keys().filter((name) => !CREDENTIAL_HEADER.test(name));
  const pairs = names.map((name): [string, string[]] => [name, headers.getAll(name)!]);
  return { status, statusText, url, redirected, responseType, headers: pairs };
}

function toResponse(head: ResponseHead, { text, bytes }: Packet): HttpResponse<unknown> {
  const { status, statusText, redirected, responseType, blobType } = head;
  if (head.byteLength !== bytes?.length) throw new TypeError('byteLength');
  let body: unknown = JSON.parse(text.slice(text.indexOf(SEPARATOR) + 1));
  if (bytes) {
    body = blobType === undefined ? bytes.slice().buffer : new Blob([bytes], { type: blobType });
  }
  const headers = new HttpHeaders(Object.fromEntries(head.headers));
  const url = head.url ?? undefined;
  return new HttpResponse({ status, statusText, url, redirected, responseType, headers, body });
}

function isHead(head: Head): boolean {
  const { response, varied, stamp = 0, outdated = [] } = head;
  return (
    head.format === FORMAT &&
    [head.traits, head.lookup].every(isString) &&
    [head.key, head.path, head.scope, head.version].every(isOptionalString) &&
    isStrings(head.buckets) &&
    [head.requestedAt, head.storedAt, head.readAt, stamp].every(Number.isFinite) &&
    [head.ttl, head.maxStale, head.idle, ...outdated].every(
      (time) => time === null || Number.isFinite(time),
    ) &&
    (varied === undefined || Object.values(varied).every(isOptionalString)) &&
    // A mark that passed for a response, or the reverse, would leave a caller without an answer.
    (response === undefined
      ? (JSON.parse(head.traits) as unknown[]).includes('mark')
      : isResponseHead(response))
  );
}

function isResponseHead({ status, statusText, url, blobType, headers }: ResponseHead): boolean {
  return (
    Number.isInteger(status) &&
    [statusText, url, blobType].every(isOptionalString) &&
    headers.every(([name, values]) => isString(name) && isStrings(values))
  );
}

function isString(value: unknown): value is string {
  return typeof value === 'string';
}

function isOptionalString(value: unknown): boolean {
  return value === undefined || value === null || isString(value);
}

function isStrings(value: unknown): boolean {
  return Array.isArray(value) && value.every(isString);
}
