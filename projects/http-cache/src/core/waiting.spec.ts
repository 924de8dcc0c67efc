import { cacheInterceptor, type CacheOptions, requestDataChanged, withCache } from 'ngx-http-cache';
import { firstValueFrom, retry } from 'rxjs';
import { type App, createApp } from '../../test/app';
import { createSite, STORAGES } from '../../test/storages';
import { pause } from '../../test/time';

const search = ({ http }: App, body: unknown, options?: CacheOptions) =>
  firstValueFrom(http.post('/search', body, { context: withCache(options) }));

for (const kind of STORAGES) {
  describe(`a request that waits for ${kind.name}`, () => {
    /** A page whose server answers with the body that it was sent. */
    function echoing() {
      const page = createSite(kind).open();
      page.backend.respond = (call) => {
        const sent = `${call.request.serializeBody()}`;
        void pause().then(() => call.reply(sent));
      };
      return page;
    }

    it('sends the body as it was, though the caller has changed it since', async () => {
      const page = echoing();
      const [filter, form] = [{ page: 1 }, new URLSearchParams('page=1')];
      const answers = Promise.all([search(page, filter), search(page, form)]);
      filter.page = 2;
      form.set('page', '2');
      expect(await answers).toEqual(['{"page":1}', 'page=1']);
      expect(await search(page, { page: 1 })).toBe('{"page":1}');
    });

    it('is not joined by one whose clearCachePredicate outdates it', async () => {
      const page = echoing();
      const options = { key: 'search', clearCachePredicate: requestDataChanged };
      const answers = ['a', 'b', 'b'].map((text) => search(page, text, options));
      expect(await Promise.all(answers)).toEqual(['a', 'b', 'b']);
      expect(await search(page, 'b', options)).toBe('b');
      expect(page.backend.calls.length).toBe(2);
    });
  });
}

describe('a request that an outer interceptor retries', () => {
  it('sends the body as it was, though the caller has changed it since', () => {
    const retrying = (request, next) => next(request).pipe(retry(1));
    const { http, backend } = createApp({ interceptors: [retrying, cacheInterceptor] });
    const filter = { page: 1 };
    http.post('/search', filter, { context: withCache() }).subscribe();
    filter.page = 2;
    backend.last.fail();
    expect(backend.last.request.body).toEqual({ page: 1 });
  });
});
