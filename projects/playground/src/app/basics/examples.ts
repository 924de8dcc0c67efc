import type { HttpClient } from '@angular/common/http';
import { type CacheManager, withCache, withInvalidation } from 'ngx-http-cache';
import { merge } from 'rxjs';
import { type Action, noting } from '../ui/actions';

interface BasicExample {
  readonly heading: string;
  readonly hint: string;
  readonly actions: readonly Action[];
}

const observe = 'response';

export function basicExamples(http: HttpClient, cache: CacheManager): BasicExample[] {
  const page = (page: number): Action => ({
    label: `Page ${page}`,
    code: `http.get('/api/planets', { params: { page: ${page} }, context: withCache() })`,
    run: () => http.get('/api/planets', { params: { page }, context: withCache(), observe }),
  });
  const search = (query: string): Action => ({
    label: `Search “${query}”`,
    code: `http.post('/api/search', { query: '${query}' }, { context: withCache() })`,
    run: () => http.post('/api/search', { query }, { context: withCache(), observe }),
  });

  return [
    {
      heading: 'Ask twice, fetch once',
      hint: 'Load the planets, then load them again: the second answer never leaves the browser.',
      actions: [
        {
          label: 'Load planets',
          code: `http.get('/api/planets', { context: withCache() })`,
          run: () => http.get('/api/planets', { context: withCache(), observe }),
        },
        {
          label: 'Delete by key',
          code: `cache.delete('/api/planets')`,
          run: noting('The next load goes to the server.', () => cache.delete('/api/planets')),
        },
      ],
    },
    {
      heading: 'Ten at once, one request',
      hint: 'Callers who ask at the same time share a flight. A bucket groups entries for deleting.',
      actions: [
        {
          label: 'Load ten times',
          code: `http.get('/api/planets/mars', { context: withCache({ bucket: 'details' }) })`,
          run: () => {
            const context = withCache({ bucket: 'details' });
            const mars = http.get('/api/planets/mars', { context, observe });
            return merge(...Array.from({ length: 10 }, () => mars));
          },
        },
        {
          label: 'Delete bucket',
          code: `cache.delete({ bucket: 'details' })`,
          run: noting('The bucket is empty.', () => cache.delete({ bucket: 'details' })),
        },
      ],
    },
    {
      heading: 'A write deletes what it changes',
      hint: 'Load the todos, add one, and load them again.',
      actions: [
        {
          label: 'Load todos',
          code: `http.get('/api/todos', { context: withCache({ bucket: 'todos' }) })`,
          run: () => http.get('/api/todos', { context: withCache({ bucket: 'todos' }), observe }),
        },
        {
          label: 'Add a todo',
          code: `http.post('/api/todos', todo, { context: withInvalidation({ bucket: 'todos' }) })`,
          run: () => {
            const context = withInvalidation({ bucket: 'todos' });
            return http.post('/api/todos', { title: 'Wave at Earth' }, { context, observe });
          },
        },
      ],
    },
    {
      heading: 'Never another request’s answer',
      hint: 'Params and bodies tell entries apart, so paging and a POST search just work.',
      actions: [page(1), page(2), search('ice'), search('gas')],
    },
    {
      heading: 'Never another user’s answer',
      hint: 'Pick User A under Conditions and ask, then User B, then User A again. Going back to Guest signs out and clears the cache.',
      actions: [
        {
          label: 'Who am I?',
          code: `http.get('/api/me', { context: withCache() })`,
          run: () => http.get('/api/me', { context: withCache(), observe }),
        },
      ],
    },
    {
      heading: 'Not only JSON',
      hint: 'Text, blobs and array buffers are cached too.',
      actions: [
        {
          label: 'Load image',
          code: `http.get('/api/planets/saturn/image', { responseType: 'blob', context: withCache() })`,
          run: () =>
            http.get('/api/planets/saturn/image', {
              responseType: 'blob',
              context: withCache(),
              observe,
            }),
        },
      ],
    },
  ];
}
