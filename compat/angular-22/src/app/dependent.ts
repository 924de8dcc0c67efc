import { resource, type Signal } from '@angular/core';
import type { CachedResource } from 'ngx-http-cache/resource';
import type { Answer } from './answer';

/** A resource of Angular's that is chained to one of ours. */
export function dependent(view: CachedResource<Answer | undefined>): Signal<string | undefined> {
  return resource({
    params: ({ chain }) => chain(view),
    loader: async ({ params }) => params.text.toUpperCase(),
  }).value;
}
