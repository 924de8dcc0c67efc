import type { ɵcore as core } from 'ngx-http-cache';
import type { OutboxWrite } from '../common/outbox-write';
import { restoreBody } from './body';
import type { StoredRequest } from './stored-request';

/** What a write is. It never changes. */
export interface Content {
  readonly scope: string | null;
  readonly createdAt: number;
  readonly request: StoredRequest;
  readonly invalidates: readonly core.Selector[];
}

/** How its delivery is going. */
export interface Progress {
  readonly failed: boolean;
  readonly attempts: number;
  /** No attempt before this time, unless the outbox is flushed. */
  readonly retryAt: number;
  readonly status?: number;
}

export const UNTRIED: Progress = { failed: false, attempts: 0, retryAt: 0 };

export interface Write extends Content {
  readonly id: string;
  /** Writes are sent by rising order. */
  readonly order: number;
  /** The fingerprint of the key that opens it, if it is encrypted. */
  readonly cipher: string | null;
  readonly progress: Progress;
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
