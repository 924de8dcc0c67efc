export { type CachedPages, cachedPages, type CachedPagesOptions } from './cached-pages';
export { cachedResource, type CachedResourceOptions } from './cached-resource';
export { cachedRxResource, type CachedRxResourceOptions } from './cached-rx-resource';
export type { CachedResource } from './to-resource';
export { withOptimisticUpdate } from './with-optimistic-update';
