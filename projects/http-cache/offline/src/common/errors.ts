import { ɵcacheError as cacheError } from 'ngx-http-cache/storage';

export function outboxFull(maxEntries: number): Error {
  return cacheError(
    461,
    ngDevMode &&
      `The outbox holds ${maxEntries} writes, so this one was neither stored nor sent. Wait for ` +
        'them to be delivered, discard the failed ones, or raise `maxEntries` of withOutbox().',
  );
}

export function cannotOvertake(cause: unknown): Error {
  return cacheError(
    462,
    ngDevMode &&
      'The write could not be stored (see `cause`), and was not sent either, since older writes ' +
        'are waiting or the user has changed. Make it again later.',
    cause,
  );
}

export function outboxLocked(): Error {
  return cacheError(
    463,
    ngDevMode &&
      'The encryption of the outbox is locked, so it stores nothing. Give it its secret.',
  );
}

export function silentDatabase(): Error {
  return cacheError(
    464,
    ngDevMode &&
      'The IndexedDB database of the outbox did not answer within five seconds. The outbox ' +
        'resumes when it does; another tab may be blocking it.',
  );
}

export function unreadableWrite(cause?: unknown): Error {
  return cacheError(
    465,
    ngDevMode &&
      'A stored write is damaged, comes from a later release, or needs another secret. It is left ' +
        'as it is. If the secret changed, list the old one in `previous`.',
    cause,
  );
}

export function writeRemoved(): Error {
  return cacheError(
    466,
    ngDevMode &&
      'The write left the outbox without an answer: it was discarded, or the browser erased the ' +
        'storage. navigator.storage.persist() asks the browser to keep it.',
  );
}

export function replayBypassed(): Error {
  return cacheError(
    467,
    ngDevMode &&
      'A replay was answered without reaching cacheInterceptor. Provide withOutbox() beside the ' +
        'HttpClient that has it, and let the interceptors before it keep the context.',
  );
}

export function invalidRewrite(): Error {
  return cacheError(
    468,
    ngDevMode && '`beforeReplay` must give an HttpRequest. To change nothing, return its argument.',
  );
}

export function invalidVerdict(): Error {
  return cacheError(
    471,
    ngDevMode &&
      "`classify` must give 'delivered', 'retry', 'pause', 'failed' or undefined, and no " +
        'promise. The default was used.',
  );
}

export function invalidOptimistic(): Error {
  return cacheError(
    472,
    ngDevMode &&
      '`optimistic` must give { target, update } or undefined, and no promise. The write is not shown.',
  );
}

/** Development only. */
export function warnOfMissingFeature(): void {
  warn(469, 'A viaOutbox() write was sent but not queued. Add withOutbox() to provideHttpCache().');
}

/** Development only. */
export function warnOfMissingScope(): void {
  warn(
    470,
    'A viaOutbox() write with credentials was sent but not queued, since it could be replayed ' +
      'as another user. Let `scope` of provideHttpCache() tell who is signed in.',
  );
}

/** Development only. */
export function warnOfMissingKey(origin: string | undefined): void {
  warn(
    473,
    `Queued writes to ${origin} have no Idempotency-Key, so a repeat may be applied twice. Let ` +
      'that server allow the header, and list it in `idempotencyOrigins` of withOutbox().',
  );
}

/** Development only. */
export function warnOfLoginPage(method: string, url: string): void {
  warn(
    474,
    `${method} ${url} was answered with an HTML page, which is taken for a login page. The outbox ` +
      'is paused until flush(). If that page means success, say so in `classify` of withOutbox().',
  );
}

function warn(code: number, text: string): void {
  console.warn(cacheError(code, text).message);
}
