export type { CacheConfig, CacheRule } from './config/config';
export type { CacheOptions, CachePolicy } from './config/options';
export { type CacheFeature, provideHttpCache } from './config/provide-http-cache';
export { cacheInterceptor } from './core/cache-interceptor';
export { CacheBucket } from './manager/cache-bucket';
export { CacheManager, type CacheSetOptions } from './manager/cache-manager';
export type { CacheChange, CacheEvent, CacheStats } from './manager/events';
export type { CacheTarget } from './manager/target';
export {
  type StorageLimits,
  withIndexedDb,
  withLocalStorage,
  withSessionStorage,
  withStorage,
} from './persistence/features';
export { type CacheInfo, cacheInfo } from './request/cache-info';
export { withCache, withInvalidation } from './request/context';
export { requestDataChanged } from './request/request-data-changed';
export type { CacheSchema } from './request/schema';
export type { HttpSemanticsOptions } from './semantics/semantics';
export { withHttpSemantics } from './semantics/with-http-semantics';
export { withTabSync } from './tabs/with-tab-sync';
export { aesGcm } from 'ngx-http-cache/storage';

// Shared between the entry points of this package; not for applications.
export { CACHE as ɵCACHE, type CacheCore as ɵCacheCore } from './core/cache-core';
export { outdatedBy as ɵoutdatedBy } from './core/invalidate-on-success';
export {
  OUTBOX as ɵOUTBOX,
  type OutboxView as ɵOutboxView,
  QueuedResponse as ɵQueuedResponse,
} from './core/outbox-link';
export { inZone as ɵinZone } from './core/streams';
export {
  matchesAny as ɵmatchesAny,
  type Selector as ɵSelector,
  toSelectors as ɵtoSelectors,
} from './manager/target';
export { copyBody as ɵcopyBody } from './memory/copy-body';
export type { Entry as ɵEntry, EntrySummary as ɵEntrySummary } from './memory/entry';
export type { Address as ɵAddress } from './request/address';
export { CachedResponse as ɵCachedResponse } from './request/cache-info';
export { marksOf as ɵmarksOf, withMarks as ɵwithMarks } from './request/context';
