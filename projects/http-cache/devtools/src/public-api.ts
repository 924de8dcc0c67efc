export { HttpCacheDevtools } from './devtools';
export type { CacheAuditOptions, CacheMismatch } from './audit/options';
export { withCacheAudit } from './audit/with-cache-audit';
