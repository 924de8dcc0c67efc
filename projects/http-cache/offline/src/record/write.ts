import type { ɵcore as core } from 'ngx-http-cache';
import type { OutboxWrite } from '../common/outbox-write';
import { restoreBody } from './body';
import type { StoredRequest } from './stored-request';

/** What the core is told of a write that has ended. */
export type Outcome = ReturnType<typeof core.outcomeOf>;

/** What a write is. It never changes. */
export interface Content {
  readonly scope: string | null;
  readonly createdAt: number;
  readonly request: StoredRequest;
  /** What its delivery deletes. */
  readonly invalidates: readonly core.Selector[];
  /** What its delivery outdates. A record without it lists only what `withInvalidation` named. */
  readonly outdates?: readonly core.Selector[];
  /** The app has said all that the write changes. */
  readonly namesTargets?: boolean;
}

/**
 * What a server may have applied.
 *
 * - `none`: nothing, since every attempt so far was refused.
 * - `superseded`: not this write, but perhaps one that it has superseded.
 * - `sending`: an attempt is under way, or was when its page closed.
 * - `unknown`: an attempt had an unknown outcome.
 */
export type Reach = 'none' | 'superseded' | 'sending' | 'unknown';

/** No wait is longer, whatever a server says or the clock does. */
export const MAX_WAIT = 86_400_000;

/** How its delivery is going. */
export interface Progress {
  readonly failed: boolean;
  readonly attempts: number;
  /** No attempt before this time, unless the outbox is flushed. */
  readonly retryAt: number;
  readonly status?: number;
  /** Where it is missing, it is `'unknown'`. */
  readonly reach?: Reach;
  /** Its last attempt met a login page. */
  readonly isPaused?: boolean;
}

export const UNTRIED: Progress = { failed: false, attempts: 0, retryAt: 0, reach: 'none' };

/** Whether the server may have seen the write before. */
export function isRepeat({ attempts, reach }: Progress): boolean {
  return attempts > 0 || (reach !== 'none' && reach !== 'superseded');
}

/** The progress as an attempt leaves it, given what it was before. */
export function afterAttempt(before: Progress, mayBeApplied: boolean): Progress {
  const { failed, attempts, status, reach } = before;
  const isUnknown = mayBeApplied || reach === 'sending';
  return { failed, attempts, status, retryAt: 0, reach: isUnknown ? 'unknown' : reach };
}

export interface Write extends Content {
  readonly id: string;
  /** Writes are sent by rising order. */
  readonly order: number;
  /** The fingerprint of the key that opens it, if it is encrypted. */
  readonly cipher: string | null;
  readonly progress: Progress;
}

/** A write that is not stored yet. */
export function draftOf(id: string, content: Content, progress = UNTRIED): Write {
  return { ...content, id, progress, order: Infinity, cipher: null };
}

/** What an app sees of a write. Its body is a copy, so changing that changes no attempt. */
export function toOutboxWrite({ id, request, createdAt, progress }: Write): OutboxWrite {
  const { method, url, body } = request;
  return {
    id,
    method,
    url,
    body: body.kind === 'json' || body.kind === 'text' ? restoreBody(body) : undefined,
    createdAt,
    attempts: progress.attempts,
    status: progress.status,
  };
}

const views = /* @__PURE__ */ new WeakMap<StoredRequest, OutboxWrite>();

/** The same, but one object for as long as nothing in it changes. */
export function viewOf(write: Write): OutboxWrite {
  const { attempts, status } = write.progress;
  const last = views.get(write.request);
  const view = last?.attempts === attempts && last.status === status ? last : toOutboxWrite(write);
  views.set(write.request, view);
  return view;
}
