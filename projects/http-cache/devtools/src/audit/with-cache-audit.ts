import { type CacheFeature, ɵcore as core } from 'ngx-http-cache';
import { Audit } from './audit';
import { AUDIT_OPTIONS, type CacheAuditOptions, checkOptions } from './options';

/**
 * Finds the hits that were wrong. It repeats them against the network, after their callers have
 * their answer, and reports each body that differs. It changes no entry, and works in production
 * builds too, where `sample` keeps its cost down.
 *
 * @example
 * provideHttpCache(config, withRevalidation({ rules }), withCacheAudit({ ignore: ['sentAt'] }));
 */
export function withCacheAudit(options?: CacheAuditOptions | null): CacheFeature {
  const useValue = options ?? {};
  checkOptions(useValue);
  return { ɵproviders: [{ provide: AUDIT_OPTIONS, useValue }, core.provideExtensions(Audit)] };
}
