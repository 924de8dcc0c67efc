export type { CacheConfig, CacheRule } from './model/config';
export type { CacheOptions, CachePolicy } from './model/options';
export type { CacheFeature } from './core/feature';
export { provideHttpCache } from './api/provide-http-cache';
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
export { withCache, withInvalidation } from './api/context';
export { requestDataChanged } from './model/request-data-changed';
export type { CacheSchema } from './model/schema';
export type { HttpSemanticsOptions } from './semantics/options';
export { withHttpSemantics } from './semantics/with-http-semantics';
export { withTabSync } from './features/with-tab-sync';
export type { RevalidationRule } from './revalidation/rules';
export { type RevalidationOptions, withRevalidation } from './revalidation/with-revalidation';
export { aesGcm } from 'ngx-http-cache/storage';

// Shared between the entry points of this package; not for applications.
export { core as ɵcore } from './api/internal';
export { OUTBOX as ɵOUTBOX } from './api/outbox-link';
export { CACHE as ɵCACHE } from './core/cache-state';
export {
  OptimisticUpdates as ɵOptimisticUpdates,
  type Update as ɵUpdate,
  updatesOf as ɵupdatesOf,
} from './optimistic/optimistic-updates';
export { isClear as ɵisClear, type User as ɵUser, userOf as ɵuserOf } from './optimistic/user';
export { parseHttpDate as ɵparseHttpDate } from './semantics/http-date';
