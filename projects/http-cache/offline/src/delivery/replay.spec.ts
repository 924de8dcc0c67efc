import {
  HttpContext,
  type HttpInterceptorFn,
  type HttpRequest,
  HttpResponse,
  HttpXsrfTokenExtractor,
} from '@angular/common/http';
import { inject, InjectionToken } from '@angular/core';
import { viaOutbox } from 'ngx-http-cache/offline';
import {
  catchError,
  EMPTY,
  NEVER,
  of,
  retry,
  startWith,
  Subject,
  switchMap,
  throwError,
} from 'rxjs';
import { codeOf, Origin, type Tab, type TabOptions } from '../../../test/outbox';
import { passTime, until } from '../../../test/time';

describe('a replay', () => {
  const config = { scope: () => 'user-a' };
  let origin: Origin;
  let token: string;
  beforeEach(() => {
    origin = new Origin();
    token = 'old';
  });

  const auth: HttpInterceptorFn = (request, next) =>
    next(request.clone({ setHeaders: { Authorization: token } }));

  /** Queues a write, and reloads into an app that has tried it once. */
  async function reload(first: TabOptions, second: TabOptions, ...write: Parameters<Tab['write']>) {
    const { respond } = origin.backend;
    origin.goOffline();
    const tab = origin.open({ config, ...first });
    await tab.write(...write);
    tab.destroy();
    token = 'new';
    origin.backend.respond = respond;
    const reloaded = origin.open({ config, ...second });
    await reloaded.outbox.flush();
    return reloaded;
  }

  it('gets fresh credentials, and keeps only the headers that are safe or listed', async () => {
    const options = { before: [auth], outbox: { headers: ['X-Tenant'] } };
    const kept = { 'content-type': 'text/csv', 'If-Match': '"1"', 'x-tenant': 't' };
    await reload(options, options, 'a', { headers: { ...kept, 'X-XSRF-TOKEN': 'secret' } });

    const { headers } = origin.applied[0];
    expect(origin.backend.calls[0].request.headers.get('X-XSRF-TOKEN')).toBe('secret');
    expect(Object.fromEntries(headers.keys().map((name) => [name, headers.get(name)]))).toEqual({
      ...kept,
      Authorization: 'new',
      'Idempotency-Key': jasmine.stringMatching(/^"[\da-f-]{36}"$/),
    });
  });

  it('is not changed twice by the interceptors before the cache', async () => {
    const wrap: HttpInterceptorFn = (request, next) => {
      (request.body as { stamps: number }).stamps++;
      const params = request.params.append('v', '1');
      return next(request.clone({ url: `/api${request.url}`, params, body: request.body }));
    };
    await reload({ before: [wrap] }, { before: [wrap] }, { stamps: 0 });
    expect(origin.applied[0].urlWithParams).toBe('/api/todos?v=1');
    expect(origin.appliedBodies).toEqual([{ stamps: 1 }]);
  });

  it('passes the interceptors behind the cache once', async () => {
    const wrap: HttpInterceptorFn = (request, next) =>
      next(request.clone({ body: [request.body] }));
    await reload({ after: [wrap] }, { after: [wrap] }, 'a');
    expect(origin.appliedBodies).toEqual([['a']]);
  });

  it('is not queued again by an interceptor that marks every write', async () => {
    const mark: HttpInterceptorFn = (request, next) =>
      next(request.clone({ context: viaOutbox(request.context) }));
    const tab = await reload({ before: [mark] }, { before: [mark] }, 'a');
    expect(origin.appliedBodies).toEqual(['a']);
    expect(tab.results.map(({ type }) => type)).toEqual(['delivered']);
  });

  it('lets an interceptor renew the token, while the caller waits', async () => {
    origin.backend.respond = (call) =>
      call.request.headers.get('Authorization') === 'new' ? origin.accept(call) : call.fail(401);
    const renew: HttpInterceptorFn = (request, next) =>
      next(request).pipe(catchError(() => ((token = 'new'), next(request))));
    const caller = await origin.open({ config, before: [renew, auth] }).write('a');
    expect(caller.bodies).toEqual([{ id: 1 }]);
  });

  const disguises: Record<string, HttpInterceptorFn> = {
    'swallows the error': (request, next) => next(request).pipe(catchError(() => EMPTY)),
    'makes up a success': (request, next) =>
      next(request).pipe(catchError(() => of(new HttpResponse()))),
    'retries by itself': (request, next) => next(request).pipe(retry(5)),
  };
  for (const [name, interceptor] of Object.entries(disguises)) {
    it(`goes by the server's answer when an interceptor ${name}`, async () => {
      origin.answerWith(503);
      const tab = await reload({}, { before: [interceptor] }, 'a');
      expect(tab.outbox.pending()).toEqual([
        jasmine.objectContaining({ attempts: 1, status: 503 }),
      ]);
      expect(origin.backend.calls).toHaveSize(2);
    });
  }

  it('stays queued when an interceptor throws or ends it before it is sent', async () => {
    let result = throwError(() => new Error('No token'));
    const tab = await reload({}, { before: [() => result] }, 'a');
    result = EMPTY;
    await tab.outbox.flush();
    expect(tab.outbox.pending()).toEqual([jasmine.objectContaining({ attempts: 1 })]);
  });

  for (const place of ['before', 'after']) {
    it(`never fails because an interceptor ${place} the cache throws while offline`, async () => {
      await origin.queueEarlier({}, ['a']);
      spyOnProperty(Navigator.prototype, 'onLine').and.returnValue(false);
      const needsToken = jasmine.createSpy().and.throwError('No network for a token');
      const tab = origin.open({ [place]: [needsToken], outbox: { maxAttempts: 1 } });
      await tab.outbox.flush();
      expect([tab.pending(), tab.outbox.state()]).toEqual([['a'], 'waiting']);
    });
  }

  it('gives up on an interceptor that never passes it on', async () => {
    const interceptor = jasmine.createSpy().and.returnValue(NEVER);
    const reloading = reload({}, { before: [interceptor] }, 'a');
    await until(() => interceptor.calls.any());
    await origin.records();
    passTime(30_000);
    expect((await reloading).pending()).toEqual(['a']);
  });

  it('fails, rather than repeats, when it is answered without reaching the cache', async () => {
    const strip: HttpInterceptorFn = (request, next) =>
      next(request.clone({ context: new HttpContext() }));
    const tab = await reload({}, { before: [strip] }, 'a');
    expect(tab.results.map((result) => 'error' in result && codeOf(result.error))).toEqual([467]);
    expect(tab.failed()).toEqual(['a']);
  });

  describe('to an API on another origin', () => {
    const base: HttpInterceptorFn = (request, next) =>
      next(request.clone({ url: new URL(request.url, 'https://api.example').href }));
    const options = {
      before: [base],
      outbox: { idempotencyOrigins: ['https://api.example', 'https://other.example'] },
      providers: [
        { provide: HttpXsrfTokenExtractor, useValue: { getToken: () => `xsrf-${token}` } },
      ],
    };
    const sentTokens = () => origin.backend.calls.map((c) => c.request.headers.get('X-XSRF-TOKEN'));

    it('has the current XSRF token, which was not stored', async () => {
      origin.goOffline();
      await reload(options, options, 'a');
      expect(sentTokens()).toEqual(['xsrf-old', 'xsrf-new']);
      expect(JSON.stringify(await origin.records())).not.toContain('xsrf-old');
    });

    it('has none if the write had none', async () => {
      await reload(options, options, 'a', { url: 'https://other.example/todos' });
      expect(sentTokens()).toEqual([null, null]);
    });

    it('has none if beforeReplay sends it elsewhere', async () => {
      const beforeReplay = (request) => request.clone({ url: 'https://other.example/todos' });
      await reload(options, { ...options, outbox: { beforeReplay } }, 'a');
      expect(sentTokens()).toEqual(['xsrf-old', null]);
    });
  });

  describe("with the config's vary", () => {
    const adding = (setHeaders: Record<string, string>): TabOptions => ({
      config: { ...config, vary: ['X-Tenant', 'X-Api-Key'] },
      before: [(request, next) => next(request.clone({ setHeaders }))],
    });
    const sent = (name: string) => origin.backend.last.request.headers.get(name);

    it('goes to the tenant that it was made for, with the credential of today', async () => {
      origin.goOffline();
      const first = adding({ 'x-tenant': 'a', 'X-Api-Key': 'old-key' });
      await reload(first, adding({ 'X-Tenant': 'b', 'X-Api-Key': 'new-key' }), 'a');
      expect([sent('X-Tenant'), sent('X-Api-Key')]).toEqual(['a', 'new-key']);
      expect(JSON.stringify(await origin.records())).not.toContain('old-key');
    });

    it('goes to no tenant if it was made for none', async () => {
      await reload(adding({}), adding({ 'X-Tenant': 'b' }), 'a');
      expect(sent('X-Tenant')).toBeNull();
    });
  });

  describe('Idempotency-Key', () => {
    const keys = () => origin.backend.calls.map((c) => c.request.headers.get('Idempotency-Key'));

    it('is the same for each attempt, and another for each write', async () => {
      await (await reload({}, {}, 'a')).write('a');
      expect(keys()[1]).toBe(keys()[0]);
      expect(keys()[2]).not.toBe(keys()[0]);
    });

    it('is the same when an interceptor gives up waiting and subscribes again', async () => {
      const timeouts = new Subject<void>();
      const impatient: HttpInterceptorFn = (request, next) => {
        const events = next(request);
        return timeouts.pipe(
          startWith(undefined),
          switchMap(() => events),
        );
      };
      origin.holdRequests();
      const tab = origin.open({ before: [impatient] });
      tab.start('a');
      const call = await origin.nextCall();
      timeouts.next();
      origin.goOnline();
      origin.accept(call);
      await tab.outbox.flush();
      expect(keys()).toEqual([jasmine.any(String), keys()[0]]);
    });

    it("is the caller's own, if there is one", async () => {
      await reload({}, {}, 'a', { headers: { 'idempotency-key': '"mine"' } });
      expect(keys()).toEqual(['"mine"', '"mine"']);
    });

    it('goes to other origins only where they are listed', async () => {
      const warn = spyOn(console, 'warn');
      const tab = origin.open({ outbox: { idempotencyOrigins: ['https://A.example/'] } });
      const hosts = ['https://a.example', location.origin, '//b.example', 'https://a.example.test'];
      for (const host of hosts) await tab.write('a', { url: `${host}/todos` });
      expect(keys().map(Boolean)).toEqual([true, true, false, false]);

      await tab.write('a', { url: '//b.example/again' });
      expect(warn.calls.allArgs().flat()).toEqual([
        jasmine.stringMatching(/NHC473.*b\.example/),
        jasmine.stringMatching(/NHC473.*a\.example\.test/),
      ]);
    });
  });

  describe('with beforeReplay', () => {
    it('can use an id from the reply to an earlier write', async () => {
      const IDS = new InjectionToken('ids', { factory: () => new Map<unknown, number>() });
      const tab = origin.open({
        outbox: {
          beforeReplay: async (request) =>
            request.clone({ url: request.url.replace('temp', (id) => `${inject(IDS).get(id)}`) }),
        },
      });
      tab.outbox.results.subscribe((result) => {
        if (result.type !== 'delivered') return;
        tab.injector.get(IDS).set(result.write.body, (result.response!.body as { id: number }).id);
      });
      await Promise.all([tab.write('temp'), tab.write('b', { method: 'PUT', url: '/todos/temp' })]);
      expect(origin.applied.map(({ url }) => url)).toEqual(['/todos', '/todos/1']);
    });

    it('can remove a stored header', async () => {
      const tab = origin.open({
        outbox: { beforeReplay: (r) => r.clone({ headers: r.headers.delete('If-Match') }) },
      });
      await tab.write('a', { headers: { 'If-Match': '"1"' } });
      expect(origin.applied[0].headers.has('If-Match')).toBeFalse();
    });

    it('can give every attempt a timeout', async () => {
      const outbox = { beforeReplay: (r: HttpRequest<unknown>) => r.clone({ timeout: 9000 }) };
      await reload({ outbox }, { outbox }, 'a');
      expect(origin.backend.calls.map(({ request }) => request.timeout)).toEqual([9000, 9000]);
    });

    it('fails the write if the hook throws or gives no request', async () => {
      const beforeReplay = jasmine.createSpy().and.throwError('No such id');
      const tab = await reload({}, { outbox: { beforeReplay } }, 'a');
      expect(tab.failed()).toEqual(['a']);
      beforeReplay.and.returnValue(undefined);
      expect(codeOf((await tab.write('b')).error)).toBe(468);
      expect(origin.applied).toEqual([]);
    });
  });
});
