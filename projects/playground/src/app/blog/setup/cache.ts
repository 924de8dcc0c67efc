import { type EnvironmentProviders, inject } from '@angular/core';
import { provideHttpCache, withIndexedDb, withRevalidation } from 'ngx-http-cache';
import { withCacheAudit } from 'ngx-http-cache/devtools';
import { Auth } from '../api/auth';
import { BASE_URL } from '../api/interceptors';
import type { Choices } from './choices';

const postLists = [{ prefix: '/posts?' }, '/feed'];

/** Publishing, editing and deleting are rare and reach far, so they are left to outdate everything. */
const rules = [
  { match: '/sessions', affects: [] },
  { match: '/posts/:id/like', affects: ['/posts/:id', ...postLists] },
  { match: '/posts/:id/comments', affects: ['/posts/:id', ...postLists] },
  { match: '/profiles/:handle/follow', affects: ['/profiles', '/feed'] },
];

/** All of the blog's cache code. Its services and components know nothing of a cache. */
export function provideBlogCache({ cache, audit }: Choices): EnvironmentProviders {
  return provideHttpCache(
    {
      strategy: 'implicit',
      baseUrl: BASE_URL,
      scope: () => inject(Auth).session()?.handle ?? null,
      // What one set-up left behind would be wrong for the next.
      namespace: `blog-${cache}`,
    },
    withIndexedDb(),
    ...(cache === 'revalidation' ? [withRevalidation()] : []),
    ...(cache === 'rules' ? [withRevalidation({ rules })] : []),
    ...(audit ? [withCacheAudit()] : []),
  );
}
