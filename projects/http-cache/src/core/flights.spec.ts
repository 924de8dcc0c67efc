import { HttpEventType, HttpResponse } from '@angular/common/http';
import { cacheInterceptor, withCache, withStorage } from 'ngx-http-cache';
import { retry } from 'rxjs';
import { createApp } from '../../test/app';
import { ScriptedDriver } from '../../test/scripted-driver';
import { pause, until } from '../../test/time';
import { watch } from '../../test/watch';

describe('a flight', () => {
  it('is shared by ten callers, and then answers from the cache at once', () => {
    const { get, backend } = createApp();
    const callers = Array.from({ length: 10 }, () => get('/a'));
    backend.last.reply({ id: 1 });

    expect(callers.map((caller) => caller.bodies)).toEqual(Array(10).fill([{ id: 1 }]));
    expect(callers.flatMap((caller) => caller.sources)).toEqual([
      'network',
      ...Array(9).fill('shared'),
    ]);
    const repeat = get('/a');
    expect([repeat.sources, repeat.isComplete]).toEqual([['cache'], true]);
    expect(backend.calls.length).toBe(1);
  });

  it('is shared under a ttl of 0, which stores nothing', () => {
    const { get, backend, manager } = createApp();
    get('/a', { ttl: 0 });
    const second = get('/a', { ttl: 0 });
    backend.last.reply(1);
    expect(second.sources).toEqual(['shared']);
    expect(manager.stats().entries).toBe(0);
  });

  it('goes on when its first caller leaves, and is aborted by the last', () => {
    const { get, backend } = createApp();
    const [first, second] = [get('/a'), get('/a')];
    first.leave();
    expect(backend.last.isAborted).toBeFalse();
    second.leave();
    expect(backend.last.isAborted).toBeTrue();
    get('/a');
    expect(backend.calls.length).toBe(2);
  });

  it('gives its error to all callers and does not keep it', () => {
    const { get, backend } = createApp();
    const callers = [get('/a'), get('/a')];
    backend.last.fail(500);
    for (const { error } of callers)
      expect(error).toEqual(jasmine.objectContaining({ status: 500 }));
    get('/a');
    expect(backend.calls.length).toBe(2);
  });

  it('is shared again by callers that retry', () => {
    const { http, backend } = createApp();
    const request = http.get('/a', { context: withCache(), observe: 'response' }).pipe(retry(1));
    const callers = [watch(request), watch(request)];
    backend.last.fail();
    backend.last.reply(1);
    expect(callers.map((caller) => caller.bodies)).toEqual([[1], [1]]);
    expect(backend.calls.length).toBe(2);
  });

  it('leaves no gap before the entry, for a caller who asks again on its reply', () => {
    const { http, get, backend } = createApp();
    let again;
    http.get('/a', { context: withCache() }).subscribe(() => (again = get('/a')));
    backend.last.reply(1);
    expect(again.sources).toEqual(['cache']);
  });

  it('frees its slot when the backend ends without a response', () => {
    const { get, backend } = createApp();
    const caller = get('/a');
    backend.last.subscriber.complete();
    get('/a');
    expect([caller.isComplete, backend.calls.length]).toEqual([true, 2]);
  });

  it('passes progress events', () => {
    const { http, backend } = createApp();
    const types: number[] = [];
    http
      .get('/a', { context: withCache(), observe: 'events', reportProgress: true })
      .subscribe((event) => types.push(event.type));
    backend.last.subscriber.next({ type: HttpEventType.DownloadProgress, loaded: 1 });
    backend.last.subscriber.next(new HttpResponse({ body: 1 }));
    expect(types).toEqual([
      HttpEventType.Sent,
      HttpEventType.DownloadProgress,
      HttpEventType.Response,
    ]);
  });

  it('frees its slot before callers hear that an inner interceptor threw', async () => {
    let attempts = 0;
    const flaky = (request, next) => {
      if (!attempts++) throw new Error('not yet');
      return next(request);
    };
    const { http, get, backend } = createApp({
      features: [withStorage('slow', () => new ScriptedDriver())],
      interceptors: [cacheInterceptor, flaky],
    });
    const request = http.get('/a', { context: withCache(), observe: 'response' });
    const caller = watch(request.pipe(retry(1)));
    await until(() => backend.calls.length);
    backend.last.reply(1);
    expect([caller.sources, get('/a').sources]).toEqual([['network'], ['cache']]);
  });

  it('does not take off once the injector is destroyed', async () => {
    const features = [withStorage('slow', () => new ScriptedDriver())];
    const { get, backend, destroy } = createApp({ features });
    const caller = get('/a');
    destroy();
    await pause();
    expect([caller.isComplete, backend.calls.length]).toEqual([true, 0]);
  });

  it('ends when the injector is destroyed', () => {
    const { get, destroy } = createApp();
    const caller = get('/a');
    destroy();
    expect(caller.isComplete).toBeTrue();
  });
});
