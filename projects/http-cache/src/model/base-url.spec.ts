import { HttpRequest } from '@angular/common/http';
import { type CacheConfig, provideHttpCache, withInvalidation } from 'ngx-http-cache';
import { cacheInterceptor } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { FakeBackend } from '../../test/backend';

for (const base of ['/v1', 'api/v1', 'https://api.example/v1']) {
  describe(`the baseUrl ${base}`, () => {
    /** An app whose interceptor puts the base in front of each URL that starts with a slash. */
    function behindBase(config?: CacheConfig) {
      const addBase = (request, next) =>
        next(request.url[0] === '/' ? request.clone({ url: base + request.url }) : request);
      const app = createApp({
        config: { baseUrl: `${base}/`, ...config },
        interceptors: [addBase, cacheInterceptor],
        backend: new FakeBackend().count(),
      });
      const plain = (url: string) => {
        let body;
        app.http.get(url).subscribe((value) => (body = value));
        return body;
      };
      return { ...app, plain };
    }

    it('lets rules match without it', () => {
      const { plain } = behindBase({ rules: [{ match: '/tags' }, { match: /^\/users$/ }] });
      const urls = ['/tags', '/tags', '/users', '/users', '/posts', '/posts'];
      expect(urls.map(plain)).toEqual([1, 1, 2, 2, 3, 4]);
    });

    it('lets CacheManager find, set and delete keys without it', async () => {
      const { get, manager } = behindBase();
      const changes: string[] = [];
      manager.changes('/tags').subscribe(({ type }) => changes.push(type));
      get('/tags');
      expect([manager.peek('/tags')?.body, await manager.has('/tags')]).toEqual([1, true]);
      expect(manager.peek(`${base}/tags`)?.body).toBe(1);
      await manager.delete('/tags');
      expect(get('/tags').bodies).toEqual([2]);
      await manager.revalidate({ prefix: '/ta' });
      expect(get('/tags').bodies).toEqual([3]);
      await manager.set('/seeded', 'set');
      expect(get('/seeded').bodies).toEqual(['set']);
      expect(changes).toEqual(['set', 'delete', 'set', 'delete', 'set']);
    });

    it('lets CacheManager set the answer to a given request without it', async () => {
      const { get, manager } = behindBase();
      const headers = { Accept: 'text/csv' };
      const request = new HttpRequest('GET', `${base}/tags`).clone({ setHeaders: headers });
      await manager.set('/tags', 'set', { request });
      expect(get('/tags', {}, headers).bodies).toEqual(['set']);
    });

    it("lets a write's targets leave it out", () => {
      const { get, http } = behindBase();
      get('/tags');
      http.post('/posts', {}, { context: withInvalidation('/tags') }).subscribe();
      expect(get('/tags').bodies).toEqual([3]);
    });

    it("limits 'implicit' to what is under it", () => {
      const { plain } = behindBase({ strategy: 'implicit' });
      const other = 'https://other.example/v1/tags';
      expect(['/tags', '/tags', other, other].map(plain)).toEqual([1, 1, 2, 3]);
    });
  });
}

describe('a baseUrl', () => {
  for (const baseUrl of ['api.example/v1', '/v1?key=1', 'https://', 7]) {
    it(`is rejected, with the fix, if it is ${baseUrl}`, () => {
      const provide = () => provideHttpCache({ baseUrl: baseUrl as string });
      expect(provide).toThrowError(/NHC101.*`baseUrl`.*an absolute URL or a path/);
    });
  }
});
