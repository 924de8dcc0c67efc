export type { CacheConfig, CacheRule } from './model/config';
export type { CacheOptions, CachePolicy } from './model/options';
export { type CacheFeature, provideHttpCache } from './api/provide-http-cache';
export { cacheInterceptor } from './api/cache-interceptor';
export { CacheBucket } from './model/cache-bucket';
export { CacheManager, type CacheSetOptions } from './api/cache-manager';
export type { CacheChange, CacheEvent, CacheStats } from './model/events';
export type { CacheTarget } from './model/target';
export {
  type StorageLimits,
  withIndexedDb,
  withLocalStorage,
  withSessionStorage,
  withStorage,
} from './features/with-storage';
export { type CacheInfo, cacheInfo } from './model/cache-info';
export { withCache, withInvalidation } from './model/marks';
export { requestDataChanged } from './model/request-data-changed';
export type { CacheSchema } from './model/schema';
export type { HttpSemanticsOptions } from './semantics/semantics';
export { withHttpSemantics } from './semantics/with-http-semantics';
export { withTabSync } from './tabs/with-tab-sync';
export { aesGcm } from 'ngx-http-cache/storage';

// Shared between the entry points of this package; not for applications.
export { CACHE as ɵCACHE, type CacheState as ɵCacheCore } from './core/cache-state';
export { outdatedBy as ɵoutdatedBy } from './core/writes';
export {
  OUTBOX as ɵOUTBOX,
  type OutboxView as ɵOutboxView,
  QueuedResponse as ɵQueuedResponse,
} from './api/outbox-link';
export { inZone as ɵinZone } from './core/streams';
export {
  matchesAny as ɵmatchesAny,
  type Selector as ɵSelector,
  toSelectors as ɵtoSelectors,
} from './model/target';
export { copyBody as ɵcopyBody } from './model/copy-body';
export type { Entry as ɵEntry, EntrySummary as ɵEntrySummary } from './model/entry';
export type { Address as ɵAddress } from './model/address';
export { CachedResponse as ɵCachedResponse } from './model/cache-info';
export { marksOf as ɵmarksOf, withMarks as ɵwithMarks } from './model/marks';
