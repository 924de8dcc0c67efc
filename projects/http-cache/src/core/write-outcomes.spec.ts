import { HttpResponse } from '@angular/common/http';
import { withHttpSemantics, withInvalidation, withRevalidation } from 'ngx-http-cache';
import { type AppOptions, createApp } from '../../test/app';
import { fill, UNCHANGED } from '../../test/fates';
import { semanticApp } from '../../test/semantics';
import { passTime } from '../../test/time';
import { watch } from '../../test/watch';

/** An app with a PUT to `/doc` under way, which also names `/list`. */
function writing(options?: AppOptions) {
  const app = createApp(options);
  const fates = fill(app, ['/doc', '/list', '/other']);
  const context = withInvalidation('/list');
  const writer = watch(app.http.put('/doc', {}, { context, observe: 'response' }));
  return { ...app, fates, writer, call: app.backend.last };
}

const OUTDATED = { outdated: ['/doc', '/list'], deleted: [] };

describe('a write', () => {
  it('changes nothing while it is under way', () => {
    expect(writing().fates()).toEqual(UNCHANGED);
  });

  for (const status of [0, 500, 502, 503, 504, 404, 409, 410, 412]) {
    it(`outdates its targets when it ends in status ${status}`, () => {
      const { call, fates } = writing();
      call.fail(status);
      expect(fates()).toEqual(OUTDATED);
    });
  }

  for (const status of [400, 401, 403, 422, 429]) {
    it(`changes nothing when it is refused with ${status}`, () => {
      const { call, fates } = writing();
      call.fail(status);
      expect(fates()).toEqual(UNCHANGED);
    });
  }

  it('outdates its targets when its answer does not parse', () => {
    const { call, fates } = writing();
    call.failToParse();
    expect(fates()).toEqual(OUTDATED);
  });

  it('outdates its targets when its caller leaves', () => {
    const { writer, fates } = writing();
    writer.leave();
    expect(fates()).toEqual(OUTDATED);
  });

  it('is not taken for cancelled when its caller leaves on hearing the answer', () => {
    const { writer, call, get, backend } = writing();
    call.subscriber.next(new HttpResponse());
    writer.leave();
    backend.count();
    expect([get('/doc').sources, get('/doc').sources]).toEqual([['network'], ['cache']]);
  });

  it('lets a caller who meets a 412 read the newer version at once, and save', () => {
    const { http, get, backend } = createApp();
    let version = 1;
    backend.respond = (call) => {
      const { method, headers } = call.request;
      if (method === 'GET') call.reply(version);
      else call.reply(null, { status: headers.get('If-Match') === `${version}` ? 200 : 412 });
    };
    const statuses: number[] = [];
    const save = () =>
      http.put('/doc', {}, { headers: { 'If-Match': `${get('/doc').bodies[0]}` } }).subscribe({
        next: () => statuses.push(200),
        error: ({ status }) => statuses.push(status) < 3 && save(),
      });
    get('/doc');
    version = 2;
    save();
    expect(statuses).toEqual([412, 200]);
  });
});

describe('after a write of unknown outcome', () => {
  it('replies for its targets are stored as outdated, with no event', () => {
    const { call, get, backend, events, fates } = writing();
    call.fail();
    passTime(4999);
    events.length = 0;
    const caller = get('/doc');
    backend.last.reply('maybe old');
    expect(caller.bodies).toEqual(['maybe old']);
    expect(events.map(({ type }) => type)).toEqual(['miss']);
    expect(fates()).toEqual(OUTDATED);
    expect(get('/doc', { policy: 'cache-only' }).bodies).toEqual(['maybe old']);
  });

  it('its targets are announced once more after five seconds, and then replies are fresh', () => {
    const { call, get, backend, events } = writing();
    call.fail();
    events.length = 0;
    passTime(60_000);
    expect(events).toEqual(
      jasmine.arrayWithExactContents([
        { type: 'delete', key: '/doc', kept: true },
        { type: 'delete', key: '/list', kept: true },
      ]),
    );
    backend.count();
    expect([get('/doc').sources, get('/doc').sources]).toEqual([['network'], ['cache']]);
  });

  it('a flight that left within the five seconds is not stored as fresh after them', () => {
    const { call, get, backend, manager } = writing();
    call.fail();
    get('/doc');
    passTime(5000);
    backend.last.reply('maybe old');
    expect(manager.peek('/doc')).toBeUndefined();
  });
});

describe('a write under HTTP semantics', () => {
  const features = [withHttpSemantics({ defaultLifetime: 'ttl' })];

  it('changes nothing by a 500, unless withRevalidation is on', () => {
    const plain = writing({ features });
    const revalidating = writing({ features: [...features, withRevalidation()] });
    plain.call.fail(500);
    revalidating.call.fail(500);
    expect([plain.fates(), revalidating.fates()]).toEqual([UNCHANGED, OUTDATED]);
  });

  it('keeps the offline copy when its answer does not parse', () => {
    const { call, fates } = writing({ features });
    call.failToParse();
    expect(fates()).toEqual(OUTDATED);
  });

  it('invalidates where a redirect led, but only on its own origin', () => {
    const app = semanticApp({ defaultLifetime: 'ttl' });
    const fates = fill(app, ['/orders/7', 'https://other.example/orders/8']);
    for (const url of [`${location.origin}/orders/7`, 'https://other.example/orders/8']) {
      app.http.post('/checkout', {}).subscribe();
      app.backend.last.reply({}, { url, redirected: true });
    }
    expect(fates()).toEqual({ outdated: [], deleted: ['/orders/7'] });
  });
});
