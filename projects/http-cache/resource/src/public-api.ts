export { type CachedResource, cachedResource } from './cached-resource';
export type { CachedResourceOptions } from './resource-options';
export { withOptimisticUpdate } from './with-optimistic-update';
