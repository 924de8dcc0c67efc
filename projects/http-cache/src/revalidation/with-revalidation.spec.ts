import type { HttpContext } from '@angular/common/http';
import {
  type CacheConfig,
  type RevalidationOptions,
  withInvalidation,
  withRevalidation,
} from 'ngx-http-cache';
import { withOptimisticUpdate } from 'ngx-http-cache/resource';
import { createApp } from '../../test/app';
import { fill, UNCHANGED } from '../../test/fates';

const URLS = ['/posts', '/posts/1', '/posts/1/comments?page=2', '/posts/12', '/me'];

function site(options?: RevalidationOptions, config?: CacheConfig, urls = URLS) {
  const app = createApp({ config, features: [withRevalidation(options)] });
  const fates = fill(app, urls);
  /** Makes a write, and tells what has become of the entries. */
  const write = (method: string, url: string, context?: HttpContext, status = 200) => {
    app.http.request(method, url, { body: { id: 12 }, context }).subscribe({ error: () => 0 });
    app.backend.last.reply(null, { status });
    return fates();
  };
  return { ...app, write };
}

const only = (...outdated: string[]) => ({ outdated, deleted: [] });

describe('withRevalidation with no rules', () => {
  it('gives the new list and the new post after a like', () => {
    const { get, http, backend } = createApp({ features: [withRevalidation()] });
    let likes = 0;
    backend.respond = (call) => call.reply(call.request.method === 'POST' ? ++likes : likes);
    const screen = () => [...get('/posts').bodies, ...get('/posts/7').bodies];
    expect(screen()).toEqual([0, 0]);
    http.post('/posts/7/like', {}).subscribe();
    expect([screen(), screen(), backend.calls.length]).toEqual([[1, 1], [1, 1], 5]);
  });

  it("outdates everything, the write's own URL too, and deletes nothing", () => {
    expect(site().write('PUT', '/posts/1')).toEqual(only(...URLS));
  });

  it('deletes the URL of a DELETE, if that succeeds', () => {
    expect(site().write('DELETE', '/posts/1').deleted).toEqual(['/posts/1']);
    expect(site().write('DELETE', '/posts/1', undefined, 500)).toEqual(only(...URLS));
  });

  it('changes nothing for a write that is refused', () => {
    expect(site().write('POST', '/posts', undefined, 422)).toEqual(UNCHANGED);
  });

  it('spares what a request or a rule keeps for ever, but not what the config does', () => {
    const rules = [{ match: '/me', ttl: Infinity }];
    const app = site({}, { ttl: Infinity, rules }, ['/posts', '/me']);
    const countries = fill(app, ['/countries'], { ttl: Infinity });
    expect([app.write('POST', '/x'), countries()]).toEqual([only('/posts'), UNCHANGED]);
    app.write('POST', '/countries');
    expect(countries()).toEqual(only('/countries'));
  });

  it('goes by withInvalidation where the app gives it', () => {
    const fates = site().write('PUT', '/posts/12', withInvalidation('/me'));
    expect(fates).toEqual({ outdated: ['/posts/12'], deleted: ['/me'] });
    expect(site().write('POST', '/log', withInvalidation([]))).toEqual(UNCHANGED);
  });

  it('does not take an optimistic update for that', () => {
    const context = withOptimisticUpdate('/me', (body) => body);
    const { outdated, deleted } = site().write('POST', '/x', context);
    expect([...outdated, ...deleted]).toEqual(URLS);
  });

  it('applies an invalidateOnMutation that is given', () => {
    const { write } = site({}, { invalidateOnMutation: 'collection' });
    expect(write('PUT', '/posts/1').deleted).toEqual(['/posts', '/posts/1']);
  });

  it('does not count a POST that is a read', () => {
    const { write } = site({}, { rules: [{ match: '/search', method: 'POST' }] });
    expect(write('POST', '/search')).toEqual(UNCHANGED);
  });
});

describe('a rule of withRevalidation', () => {
  const like = { match: '/posts/:id/like', affects: ['/posts/:id'] };

  it('outdates whole segments, with their sub-paths and any query', () => {
    const { write } = site({ rules: [like] });
    expect(write('POST', '/posts/1/like?x=1')).toEqual(only(URLS[1], URLS[2]));
  });

  it('matches whole segments', () => {
    expect(site({ rules: [like] }).write('POST', '/posts/1/likes')).toEqual(only(...URLS));
  });

  it('lets a placeholder that its match lacks stand for any segment', () => {
    const { write } = site({ rules: [{ match: '/me', affects: ['/posts/:any/comments'] }] });
    expect(write('PUT', '/me')).toEqual(only(URLS[2], '/me'));
  });

  it('wins if it is the first to match, by its method too', () => {
    const rules = [
      { match: '/x', method: 'put', affects: ['/me'] },
      { match: /^\/x$/, affects: [] },
      { match: () => true, affects: ['/posts/12'] },
    ];
    expect(site({ rules }).write('PUT', '/x')).toEqual(only('/me'));
    expect(site({ rules }).write('POST', '/x')).toEqual(UNCHANGED);
    expect(site({ rules }).write('POST', '/y')).toEqual(only('/posts/12'));
  });

  it('takes other targets, and a function of the request', () => {
    const affects = ({ body }) => [`/posts/${body.id}`, /^\/me$/, { bucket: 'feed' }];
    const app = site({ rules: [{ match: '/x', affects }] });
    const feed = fill(app, ['/feed'], { bucket: 'feed' });
    expect([app.write('POST', '/x'), feed()]).toEqual([only('/posts/12', '/me'), only('/feed')]);
  });

  it("takes a URL's segment as text, in any spelling", () => {
    const urls = ['/posts/a.(', '/posts/ab(', '/posts/a%20b'];
    expect(site({ rules: [like] }, {}, urls).write('POST', '/posts/a.(/like')).toEqual(
      only(urls[0]),
    );
    expect(site({ rules: [like] }, {}, urls).write('POST', '/posts/a b/like')).toEqual(
      only(urls[2]),
    );
  });

  it('finds an entry that has a key of its own', () => {
    const app = site({ rules: [like] }, {}, []);
    const post = fill(app, ['/posts/1'], { key: 'current' });
    app.write('POST', '/posts/1/like');
    expect(post()).toEqual(only('/posts/1'));
  });

  it('is reported if it throws, and the write outdates everything', () => {
    const error = new Error('Oops');
    const match = () => {
      throw error;
    };
    const { write, errors } = site({ rules: [{ match, affects: [] }] });
    expect([write('POST', '/x'), errors()]).toEqual([only(...URLS), [error]]);
  });

  const wrong: [unknown, RegExp][] = [
    [{ affects: [] }, /`match`.*a path pattern/],
    [{ match: '/posts/*', affects: [] }, /`match`.*no query or \*/],
    [{ match: '/posts/:', affects: [] }, /`match`.*'\/posts\/:id'/],
    [{ match: '/x', method: 'GET', affects: [] }, /`method`.*of a write/],
    [{ match: '/x' }, /`affects`.*\[\] for none/],
    [{ match: '/x', affects: '/posts' }, /`affects`.*an array/],
    [{ match: '/x', affects: ['todos'] }, /`affects`.*write \{ bucket \}/],
    [{ match: '/x', affects: ['/posts?page=1'] }, /`affects`.*no query/],
  ];
  for (const [rule, message] of wrong) {
    it(`is rejected at once, with the fix, if it is ${JSON.stringify(rule)}`, () => {
      expect(() => withRevalidation({ rules: [rule as never] })).toThrowError(message);
    });
  }
});

describe('withRevalidation under a baseUrl', () => {
  const baseUrl = 'https://api.example/v1';
  const urls = [`${baseUrl}/posts/1`, `${baseUrl}/me`];

  it('matches rules and patterns under it', () => {
    const rules = [{ match: '/posts/:id/like', affects: ['/posts/:id'] }];
    const { write } = site({ rules }, { baseUrl }, urls);
    expect(write('POST', `${baseUrl}/posts/1/like`)).toEqual(only(urls[0]));
  });

  it('lets a RegExp in affects leave it out, as one in match may', () => {
    const rules = [{ match: /^\/login$/, affects: [/^\/[^/]+$|^\/nothing/] }];
    const { write } = site({ rules }, { baseUrl }, urls);
    expect(write('POST', `${baseUrl}/login`)).toEqual(only(urls[1]));
  });

  const spellings = ['/v1', 'v1', './v1', `${location.origin}/v1`, `//${location.host}/v1`];
  for (const base of spellings) {
    it(`knows ${base} in each spelling that requests give it`, () => {
      const rules = [{ match: '/posts/:id/like', affects: ['/posts/:id'] }];
      const posts = spellings.map((spelling) => `${spelling}/posts/1`);
      for (const spelling of spellings) {
        const { write } = site({ rules }, { baseUrl: base }, [...posts, `${base}/me`]);
        expect(write('POST', `${spelling}/posts/1/like`)).toEqual(only(...posts));
      }
    });
  }

  it("counts a relative URL as under '/', and another host's as outside", () => {
    const { write } = site({}, { baseUrl: '/' }, ['api/posts']);
    expect(write('POST', '//logs.example/errors')).toEqual(UNCHANGED);
    expect(write('POST', 'api/likes')).toEqual(only('api/posts'));
  });

  it('counts only writes under it', () => {
    const { write } = site({}, { baseUrl }, urls);
    expect(write('POST', 'https://logs.example/v1')).toEqual(UNCHANGED);
    expect(write('POST', `${baseUrl}0/posts`)).toEqual(UNCHANGED);
    expect(write('POST', `${baseUrl}/posts`)).toEqual(only(...urls));
  });
});
