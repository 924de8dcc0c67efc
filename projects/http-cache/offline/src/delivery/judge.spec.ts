import {
  FetchBackend,
  HttpBackend,
  type HttpErrorResponse,
  type HttpInterceptorFn,
  HttpResponse,
} from '@angular/common/http';
import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import type { OutboxOptions } from 'ngx-http-cache/offline';
import { aesGcm } from 'ngx-http-cache/storage';
import { tap } from 'rxjs';
import { answered, Origin, type TabOptions } from '../../../test/outbox';
import { passTime, until } from '../../../test/time';

const HTML = { 'Content-Type': 'text/html' };
const PAGE = '\n<!-- app -->\n<!DOCTYPE html><title>Sign in</title>';

describe('what an answer means for a write', () => {
  let origin: Origin;
  let warn: jasmine.Spy;
  beforeEach(() => {
    origin = new Origin();
    warn = spyOn(console, 'warn');
  });

  describe('on the fetch backend', () => {
    let fetch: jasmine.Spy;
    beforeEach(() => (fetch = spyOn(window, 'fetch')));

    const open = (options?: TabOptions) =>
      origin.open({
        ...options,
        providers: [FetchBackend, { provide: HttpBackend, useExisting: FetchBackend }],
      });
    const reply = (body: string | null, init?: ResponseInit, shown: object = {}) =>
      fetch.and.callFake(async () => {
        const members = Object.entries(shown).map(([name, value]) => [name, { value }]);
        return Object.defineProperties(new Response(body, init), Object.fromEntries(members));
      });
    const REDIRECTED = { redirected: true, url: `${location.origin}/elsewhere` };

    const answers: [name: string, state: string, ...Parameters<typeof reply>][] = [
      ['a redirect to a login page', 'paused', PAGE, { headers: HTML }, REDIRECTED],
      ['a redirect to a bare form', 'paused', '<form>', { headers: HTML }, REDIRECTED],
      ['a redirect to a forbidden page', 'paused', PAGE, { status: 403 }, REDIRECTED],
      ['a document in place of JSON', 'paused', PAGE],
      ['JSON that is labelled HTML', 'delivered', '{}', { headers: HTML }, REDIRECTED],
      ['a text that is labelled HTML', 'delivered', 'OK', { headers: HTML }],
      ['a warning before the JSON', 'delivered', '<br /><b>Notice</b>{}', { headers: HTML }],
      ['a JSON string that holds a document', 'delivered', JSON.stringify(PAGE)],
      ['a redirect to JSON', 'delivered', '{}', {}, REDIRECTED],
      ['a redirect to a text', 'delivered', 'Saved', { headers: HTML }, REDIRECTED],
      ['an opaque redirect', 'delivered', null, {}, { status: 0, type: 'opaqueredirect' }],
      ['an opaque answer', 'delivered', null, {}, { status: 0, type: 'opaque' }],
      ["a redirect to a gateway's error page", 'waiting', PAGE, { status: 502 }, REDIRECTED],
      ['a redirect to a refusal', 'failed', '{}', { status: 422 }, REDIRECTED],
      ['an error page', 'failed', PAGE, { status: 400, headers: HTML }],
    ];
    for (const [name, expected, ...answer] of answers) {
      it(`is ${expected} after ${name}`, async () => {
        reply(...answer);
        const tab = open();
        tab.start('a').leave();
        await until(() => tab.results.length || /paused|waiting/.test(tab.outbox.state()));
        expect(tab.results[0]?.type ?? tab.outbox.state()).toBe(expected as never);
        expect(fetch).toHaveBeenCalledTimes(1);
      });
    }

    it('gives the caller, and the interceptors behind the cache, what the backend would', async () => {
      const seen: unknown[] = [];
      const spy: HttpInterceptorFn = (request, next) =>
        next(request).pipe(
          tap((e) => e instanceof HttpResponse && seen.push(request.responseType, e.body)),
        );
      const tab = open({ after: [spy] });
      const outcomeOf = async (...answer: Parameters<typeof reply>) => {
        reply(...answer);
        const { error, bodies } = await tab.write('a');
        return error ? (error as HttpErrorResponse).error : bodies[0];
      };
      expect(await outcomeOf(')]}\',\n{"id":1}')).toEqual({ id: 1 });
      expect(seen).toEqual(['json', { id: 1 }]);
      expect(await outcomeOf('')).toBeNull();
      expect(await outcomeOf('OK')).toBeInstanceOf(SyntaxError);
      expect(await outcomeOf('{"id":2}', { status: 422 })).toEqual({ id: 2 });
      expect(await outcomeOf('No', { status: 422 })).toBe('No');
    });

    it('shows classify the body and the redirect of a parse error', async () => {
      const classify = jasmine.createSpy().and.returnValue('delivered');
      reply(PAGE, { headers: HTML }, REDIRECTED);
      await open({ outbox: { classify } }).write('a');
      expect(classify).toHaveBeenCalledOnceWith(
        { ...REDIRECTED, status: 200, headers: jasmine.anything(), body: PAGE },
        jasmine.objectContaining({ body: 'a' }),
      );
    });

    it("takes a network error under redirect: 'manual' for no answer", async () => {
      fetch.and.rejectWith(new TypeError('Failed to fetch'));
      expect((await open().write('a', { redirect: 'manual' })).sources).toEqual(['queued']);
    });

    it('sends a form as the browser would, with the same bytes each time', async () => {
      const form = new FormData();
      form.append('a"\nb', 'Grüße\nzwei\rdrei');
      form.append('file', new File([new Uint8Array([0, 255])], 'x"\n.bin'));
      form.append('typed', new Blob(['hi'], { type: 'text/plain' }));
      fetch.and.rejectWith(new TypeError('Failed to fetch'));
      const tab = open();
      await tab.write(form);
      tab.destroy();
      reply('{}');
      await open().outbox.flush();

      const wire = async (init: RequestInit) => {
        const request = new Request('/', init);
        const boundary = request.headers.get('Content-Type')!.split('boundary=')[1];
        return [boundary, new TextDecoder('latin1').decode(await request.arrayBuffer())];
      };
      const [first, second] = await Promise.all(
        fetch.calls.allArgs().map(([, init]) => wire(init)),
      );
      expect(second).toEqual(first);
      // WebKit does not let a script read its own encoding of a form with files.
      if (navigator.vendor.startsWith('Apple')) return;
      const [boundary, own] = await wire({ method: 'POST', body: form });
      expect(first[1]).toBe(own.replaceAll(boundary, first[0]));
    });
  });

  describe('at a login page', () => {
    const toLogin = () =>
      (origin.backend.respond = (call) => call.reply(PAGE, { url: '/login', headers: HTML }));

    it('pauses every tab until a flush, and then delivers in order', async () => {
      toLogin();
      const [tab, other] = [origin.open(), origin.open()];
      await other.outbox.flush();
      for (const body of 'ab') expect((await tab.write(body)).sources).toEqual(['queued']);
      await until(() => other.pending().length === 2);
      await origin.records();
      dispatchEvent(new Event('online'));
      passTime(3_600_000);
      await until(() => other.outbox.state() === 'paused');
      await tab.write('c');
      expect(origin.backend.calls).toHaveSize(1);
      expect(warn).toHaveBeenCalledOnceWith(jasmine.stringMatching(/NHC474.*`classify`/));

      origin.goOnline();
      await tab.outbox.flush();
      expect(origin.appliedBodies).toEqual([...'abc']);
    });

    it('repeats once the queue opens, if it could not at start-up', async () => {
      toLogin();
      let secret: string | null = 's';
      const outbox = { encryption: aesGcm({ secret: () => secret, iterations: 1 }) };
      const first = origin.open({ outbox });
      await first.write('a');
      first.destroy();

      origin.goOnline();
      secret = null;
      const tab = origin.open({ outbox });
      await until(() => tab.outbox.state() === 'locked');
      secret = 's';
      dispatchEvent(new Event('online'));
      await until(() => tab.results.length || tab.outbox.state() === 'paused');
      expect(origin.appliedBodies).toEqual(['a']);
    });

    it('repeats once at start-up and after a change of scope, and fails in the end', async () => {
      toLogin();
      const user = signal<string | null>('a');
      const options = { config: { scope: user }, outbox: { maxAttempts: 3 } };
      const first = origin.open(options);
      await first.write('a');
      first.destroy();

      const tab = origin.open(options);
      await until(() => tab.outbox.pending()[0]?.attempts === 1);
      for (const next of [null, 'a']) {
        user.set(next);
        TestBed.tick();
      }
      await until(() => tab.outbox.pending()[0].attempts === 2 && tab.outbox.state() === 'paused');
      await tab.outbox.flush();
      expect(tab.failed()).toEqual(['a']);
      expect(origin.backend.calls).toHaveSize(4);
    });
  });

  describe('to a repeat', () => {
    /** Reloads while the first attempt is on the network. */
    async function reloadMidSend(...write: Parameters<ReturnType<Origin['open']>['start']>) {
      const { respond } = origin.backend;
      origin.holdRequests();
      const tab = origin.open();
      tab.start(...write);
      tab.start('next');
      await origin.nextCall();
      await until(() => tab.pending().length === 2);
      tab.destroy();
      origin.backend.respond = respond;
      return origin.open();
    }

    for (const status of [404, 410]) {
      it(`takes a ${status} to a DELETE for its delivery`, async () => {
        origin.answerWith(status);
        const tab = await reloadMidSend(null, { method: 'DELETE' });
        await tab.outbox.flush();
        expect(tab.results.map(({ type }) => type)).toEqual(['delivered', 'failed']);
      });
    }

    it('backs off on a 409, and lets nothing overtake', async () => {
      origin.answerWith(409);
      const tab = await reloadMidSend('a');
      await until(() => tab.outbox.state() === 'waiting');
      expect(tab.outbox.pending()[0]).toEqual(
        jasmine.objectContaining({ attempts: 1, status: 409 }),
      );
      origin.goOnline();
      await tab.outbox.flush();
      expect(origin.appliedBodies).toEqual(['a', 'next']);
    });

    it('fails on a 409 without an Idempotency-Key', async () => {
      origin.answerWith(409);
      const tab = await reloadMidSend('a', { url: 'https://other.example/todos' });
      await until(() => tab.results.length === 2);
      expect(tab.failed()).toEqual(['a', 'next']);
    });

    it('gives the 409 or 404 of a first attempt to its caller', async () => {
      const tab = origin.open();
      for (const status of [409, 404]) {
        origin.answerWith(status);
        const { error } = await tab.write(null, { method: 'DELETE' });
        expect(error).toEqual(jasmine.objectContaining({ status }));
      }
    });
  });

  describe('with classify', () => {
    const classify: OutboxOptions['classify'] = ({ status, body }) => {
      if (status === 403) return 'pause';
      return (body as { verdict?: never }).verdict;
    };
    const say = (verdict: unknown, status = 200) =>
      (origin.backend.respond = (call) => call.reply({ verdict }, { status }));

    it('pauses on a 403 as on a 401', async () => {
      origin.answerWith(403);
      const tab = origin.open({ outbox: { classify, maxAttempts: 1 } });
      expect((await tab.write('a')).sources).toEqual(['queued']);
      expect(tab.outbox.state()).toBe('paused');
      origin.goOnline();
      await tab.write('b');
      expect(origin.appliedBodies).toEqual(['a', 'b']);
    });

    it('retries a 200, and then fails it, in every tab', async () => {
      say('retry');
      const [tab, other] = [origin.open({ outbox: { classify } }), origin.open()];
      await other.outbox.flush();
      await tab.write('a');
      await until(() => other.outbox.pending()[0]?.attempts === 1);
      say('failed');
      await tab.outbox.flush();
      await until(() => other.results.length);
      const error = jasmine.objectContaining({ status: 200, error: { verdict: 'failed' } });
      for (const { results } of [tab, other]) {
        expect(results).toEqual([{ type: 'failed', write: jasmine.anything(), error }]);
      }
    });

    it('gives a waiting caller the 200 that has failed, and takes its update back', async () => {
      say('failed');
      const caller = await origin.open({ outbox: { classify } }).write('a');
      expect([caller.bodies, caller.fates[0]]).toEqual([[{ verdict: 'failed' }], 'dropped']);
    });

    it('delivers on an error', async () => {
      say('delivered', 409);
      const caller = await answered(origin.open({ outbox: { classify } }).start('a'));
      expect([caller.responses[0].status, caller.fates[0]]).toEqual([409, 'delivered']);
    });

    it('is not asked when there is no answer', async () => {
      origin.goOffline();
      const tab = origin.open({ outbox: { classify: () => 'failed' } });
      expect((await tab.write('a')).sources).toEqual(['queued']);
    });

    it('reports a wrong verdict or an exception, and uses the default', async () => {
      const tab = origin.open({ outbox: { classify } });
      say('ok');
      await tab.write('a');
      origin.backend.respond = (call) => call.reply(null);
      await tab.write('b');
      expect(tab.results.map(({ type }) => type)).toEqual(['delivered', 'delivered']);
      expect(tab.errors()).toEqual([
        jasmine.objectContaining({ code: 471 }),
        jasmine.any(TypeError),
      ]);
    });
  });
});
