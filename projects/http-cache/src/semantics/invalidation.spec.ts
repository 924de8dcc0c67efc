import { type Headers, semanticApp } from '../../test/semantics';

describe('HTTP semantics: invalidation', () => {
  type App = ReturnType<typeof semanticApp>;
  const API = 'https://api.example.com';
  const inGroups = (groups: string) => ({
    headers: { 'Cache-Control': 'max-age=60', 'Cache-Groups': groups },
  });

  function load(app: App, url: string, groups = '') {
    app.get(url);
    app.backend.last.reply('old', inGroups(groups));
  }

  function write(app: App, url: string, headers: Headers, status = 200, method = 'POST') {
    app.http.request(method, url).subscribe({ error: () => undefined });
    app.backend.last.reply(null, { headers, status });
  }

  for (const header of ['Location', 'Content-Location']) {
    it(`drops what ${header} names, however the reader spelt it`, () => {
      const app = semanticApp();
      const urls = ['/t/a b', '/t/a%20b?full', 't/a%20b', `${location.origin}/t/a%20b`];
      [...urls, '/t/other'].forEach((url) => load(app, url));
      write(app, '/t/new', { [header]: 'a%20b' }, 201);
      expect(urls.filter((url) => app.hits(url))).toEqual([]);
      expect(app.hits('/t/other')).toBeTrue();
    });
  }

  it('lets an origin name only its own URLs', () => {
    const app = semanticApp();
    ['/a', `${API}/a`, `${API}/b`].forEach((url) => load(app, url));
    write(app, `${API}/new`, { Location: `${location.origin}/a`, 'Content-Location': '/b' });
    write(app, '/new', { Location: `${API}/a`, 'Content-Location': 'http://[' });
    expect(['/a', `${API}/a`, `${API}/b`].map((url) => app.hits(url))).toEqual([true, true, false]);
  });

  it('drops the URL of a write on a 3xx, and nothing on a refusal or a 500', () => {
    const app = semanticApp();
    load(app, '/a');
    write(app, '/a', { Location: '/a' }, 422);
    write(app, '/a', { Location: '/a' }, 500);
    expect(app.hits()).toBeTrue();
    write(app, '/a', {}, 303);
    expect(app.hits()).toBeFalse();
  });

  it("drops only what the server names under invalidateOnMutation: 'none'", () => {
    const app = semanticApp({}, { config: { invalidateOnMutation: 'none' } });
    ['/a', '/b'].forEach((url) => load(app, url));
    write(app, '/a', { Location: '/b' });
    expect([app.hits('/a'), app.hits('/b')]).toEqual([true, false]);
  });

  describe('cache groups', () => {
    const dropping = (groups: string) => ({ 'Cache-Group-Invalidation': groups });

    it('are dropped by a write, by exact name and without cascading', () => {
      const app = semanticApp();
      const groups = { '/a': '"x";p=1, "y"', '/b': '"y"', '/c': '"X"', '/d': 'x', '/e': '"x' };
      Object.entries(groups).forEach(([url, header]) => load(app, url, header));
      write(app, '/new', dropping('"w", "x"'));
      expect(Object.keys(groups).filter((url) => !app.hits(url))).toEqual(['/a']);
    });

    it('are not dropped by a safe method', () => {
      const app = semanticApp();
      load(app, '/a', '"x"');
      write(app, '/b', dropping('"x"'), 200, 'GET');
      expect(app.hits()).toBeTrue();
    });

    it('belong to their origin, and are buckets to the app', () => {
      const app = semanticApp();
      const urls = ['/a', `${API}/a`];
      const afterwards = (action: () => unknown) => {
        app.manager.clear();
        urls.forEach((url) => load(app, url, '"x"'));
        action();
        return urls.filter((url) => app.hits(url));
      };
      expect(afterwards(() => write(app, `${API}/new`, dropping('"x"')))).toEqual(['/a']);
      expect(afterwards(() => write(app, '/new', dropping('"x"')))).toEqual([`${API}/a`]);
      expect(afterwards(() => app.manager.delete({ bucket: `${API}#x` }))).toEqual(['/a']);
      expect(afterwards(() => app.manager.delete({ bucket: 'x' }))).toEqual([`${API}/a`]);
    });

    it('stop a flight from before, whose groups were not yet known', () => {
      const app = semanticApp();
      const before = [app.get('/a'), app.get('/a')];
      const flight = app.backend.last;
      write(app, '/new', dropping('"x"'));
      const after = app.get('/a');

      flight.reply('old', inGroups('"x"'));
      expect(app.manager.peek('/a')).toBeUndefined();
      app.backend.last.reply('new', inGroups('"x"'));
      const callers = [...before, after, app.get('/a')];
      expect(callers.map(({ bodies }) => bodies)).toEqual([['old'], ['old'], ['new'], ['new']]);
    });

    it('leave a flight of another group alone', () => {
      const app = semanticApp();
      app.get('/a');
      app.manager.delete({ bucket: 'x' });
      const after = app.get('/a');
      app.backend.last.reply('old', inGroups('"y"'));
      expect([after.sources, app.hits()]).toEqual([['shared'], true]);
    });

    it('store what a listener asks for on hearing of the invalidation', () => {
      const app = semanticApp();
      load(app, '/a', '"x"');
      app.manager.changes('/a').subscribe(({ type }) => type === 'delete' && app.get('/a'));
      app.manager.delete({ bucket: 'x' });
      app.backend.last.reply('new', inGroups('"x"'));
      expect(app.manager.peek('/a')?.body).toBe('new');
    });
  });
});
