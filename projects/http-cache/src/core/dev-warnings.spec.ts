import { HttpClient } from '@angular/common/http';
import { inject, InjectionToken } from '@angular/core';
import { cacheInterceptor, withCache, withRevalidation } from 'ngx-http-cache';
import { type AppOptions, createApp } from '../../test/app';
import { FakeBackend } from '../../test/backend';

describe('development warns once, naming the fix,', () => {
  let warnings: string[];
  beforeEach(() => {
    warnings = [];
    spyOn(console, 'warn').and.callFake((text) => warnings.push(text));
  });
  const counting = (options?: AppOptions) =>
    createApp({ ...options, backend: new FakeBackend().count() });
  const once = (text: RegExp) => [jasmine.stringMatching(text)];

  it('where a rule of the config would match but for a base URL', () => {
    const { http } = counting({ config: { rules: [{ match: '/tags' }] } });
    http.get('https://api.example/v1/users').subscribe();
    expect(warnings).toEqual([]);
    http.get('https://api.example/v1/tags').subscribe();
    http.get('https://api.example/v1/tags/1').subscribe();
    expect(warnings).toEqual(once(/NHC106.*baseUrl: "https:\/\/api.example\/v1"/));
  });

  it('where a rule of withRevalidation would', () => {
    const rules = [{ match: '/posts/:id/like', affects: [] }];
    const { http } = counting({ features: [withRevalidation({ rules })] });
    http.post('/v1/posts/1/like', {}).subscribe();
    http.post('/v1/posts/2/like', {}).subscribe();
    expect(warnings).toEqual(once(/NHC106.*baseUrl: "\/v1"/));
  });

  it('but not where a rule only names the end of a nested URL', () => {
    const features = [withRevalidation({ rules: [{ match: '/comments', affects: [] }] })];
    const { http } = counting({ config: { rules: [{ match: '/tags' }] }, features });
    http.get('/posts/7/tags').subscribe();
    http.post('/posts/7/comments', {}).subscribe();
    // A rule that has matched shows that the rules are spelled as the requests are.
    http.get('/tags').subscribe();
    http.get('/admin/tags').subscribe();
    http.post('/admin/comments', {}).subscribe();
    expect(warnings).toEqual([]);
  });

  it('where writes get their base URL only behind the cache, and so do not count', () => {
    const baseUrl = 'https://api.example/v1';
    const addBase = (request, next) => next(request.clone({ url: baseUrl + request.url }));
    const app = (...interceptors) => counting({ config: { baseUrl }, interceptors });
    app(addBase, cacheInterceptor).http.post('/posts', {}).subscribe();
    app(cacheInterceptor).http.post('/log', {}).subscribe();
    expect(warnings).toEqual([]);
    app(cacheInterceptor, addBase).http.post('/posts', {}).subscribe();
    expect(warnings).toEqual(once(/NHC106.*List cacheInterceptor after/));
  });

  it('where requests that share an entry differ in a credential, without showing it', () => {
    const { get } = counting();
    for (const key of ['ann', 'bob', 'cy']) get('/a', {}, { 'X-Api-Key': key, 'X-Trace': key });
    expect(warnings).toEqual(once(/NHC107.*X-Api-Key.*`scope`/));
    expect(warnings[0]).not.toMatch(/\b(ann|bob)\b/);
  });

  it("where they differ in a header that the response's Vary names", () => {
    const { get, backend } = createApp();
    backend.respond = (call) => call.reply(1, { headers: { Vary: 'Origin, X-Tenant' } });
    for (const tenant of ['a', 'b']) get('/listed', { vary: ['X-Tenant'] }, { 'X-Tenant': tenant });
    expect(warnings).toEqual([]);
    for (const tenant of ['a', 'b', 'c']) get('/a', {}, { 'X-Tenant': tenant });
    expect(warnings).toEqual(once(/NHC107.*X-Tenant.*`vary`/));
  });

  it('where a GraphQL mutation is cached', () => {
    const { http } = counting({ config: { rules: [{ match: '/graphql', method: 'POST' }] } });
    http.post('/graphql', { query: '# mutation {\nquery { mutation { id } }' }).subscribe();
    expect(warnings).toEqual([]);
    for (const id of [1, 2]) {
      http.post('/graphql', { query: `mutation Like { like(id: ${id}) }` }).subscribe();
    }
    expect(warnings).toEqual(once(/NHC108.*only queries/));
  });

  it('where scope fails on a circular dependency', () => {
    const AUTH = new InjectionToken<string>('Auth');
    const useFactory = () => {
      inject(HttpClient)
        .get('/me', { context: withCache() })
        .subscribe({ error: () => undefined });
      return 'ann';
    };
    const config = { scope: () => inject(AUTH) };
    counting({ config, providers: [{ provide: AUTH, useFactory }] }).injector.get(AUTH);
    expect(warnings).toEqual(once(/NHC109.*public: true/));
  });
});
