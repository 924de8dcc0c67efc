import { HttpErrorResponse } from '@angular/common/http';
import { type CacheConfig, withCache, withInvalidation } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { FakeBackend } from '../../test/backend';

const URLS = ['/todos', '/todos?page=2', '/todos/1', '/todos/1?full', '/todos/10', '/users'];

function filled(config?: CacheConfig) {
  const app = createApp({ config, backend: new FakeBackend().count() });
  for (const url of URLS) app.get(url, { bucket: url });
  const lost = () => URLS.filter((url) => !app.manager.peek(url));
  return { ...app, lost };
}

describe('a successful write', () => {
  const modes = {
    url: ['/todos/1', '/todos/1?full'],
    collection: ['/todos', '/todos?page=2', '/todos/1', '/todos/1?full'],
    all: URLS,
    none: [],
  };
  for (const [mode, expected] of Object.entries(modes)) {
    it(`drops what invalidateOnMutation: '${mode}' says`, () => {
      const { http, lost } = filled({ invalidateOnMutation: mode as never });
      http.patch('/todos/1?x=1', {}).subscribe();
      expect(lost()).toEqual(expected);
    });
  }

  it('has deleted its URL and its targets before its caller hears', () => {
    const { http, lost } = filled();
    let seen;
    const context = withInvalidation('/users', withInvalidation({ bucket: '/todos/10' }));
    http.post('/todos', {}, { context }).subscribe(() => (seen = lost()));
    expect(seen).toEqual(['/todos', '/todos?page=2', '/todos/10', '/users']);
  });

  it('counts as one even if its answer does not parse', () => {
    const { http, backend, lost } = filled();
    backend.respond = (call) => call.subscriber.error(new HttpErrorResponse({ status: 200 }));
    http.delete('/users').subscribe({ error: () => undefined });
    expect(lost()).toEqual(['/users']);
  });

  it('stops a read that began before it from being stored', () => {
    const { http, get, backend, manager } = createApp();
    get('/a');
    http.put('/a', {}).subscribe();
    backend.last.reply(null);
    backend.calls[0].reply('old');
    expect(manager.peek('/a')).toBeUndefined();
  });
});

describe('nothing is invalidated by', () => {
  it('a write that fails', () => {
    const { http, backend, lost } = filled();
    backend.respond = (call) => call.fail(422);
    http
      .post('/todos', {}, { context: withInvalidation('/users') })
      .subscribe({ error: () => undefined });
    expect(lost()).toEqual([]);
  });

  it('a POST under withCache, a QUERY or a plain GET', () => {
    const { http, manager } = filled();
    http.post('/users', {}, { context: withCache() }).subscribe();
    http.request('QUERY', '/users', { body: {} }).subscribe();
    http.get('/users').subscribe();
    expect(manager.stats().entries).toBe(URLS.length + 1);
  });
});
