import { HttpErrorResponse, type HttpInterceptorFn, HttpResponse } from '@angular/common/http';
import { catchError, EMPTY, map, throwError } from 'rxjs';
import { Origin } from '../../../test/outbox';
import { until } from '../../../test/time';

describe('a write, with an interceptor for errors behind the cache,', () => {
  let origin: Origin;
  beforeEach(() => {
    origin = new Origin();
    spyOn(console, 'warn');
  });

  const mappings = {
    'keeps only the message': ({ message }) => throwError(() => new Error(message)),
    'keeps only the status': ({ status }) => throwError(() => ({ status })),
    'swallows it': () => EMPTY,
  };
  const answers: [name: string, state: string, status: number, error: unknown][] = [
    ['offline', 'waiting', 0, null],
    ['after a 401', 'paused', 401, null],
    ["at XHR's login page", 'paused', 200, { error: new SyntaxError(), text: '<html>' }],
    ['after a 422', 'failed', 422, null],
  ];
  for (const [habit, handle] of Object.entries(mappings)) {
    for (const [name, expected, status, error] of answers) {
      it(`is ${expected} ${name}, if that ${habit}`, async () => {
        origin.backend.respond = ({ subscriber }) =>
          subscriber.error(new HttpErrorResponse({ status, error }));
        const own: HttpInterceptorFn = (request, next) => next(request).pipe(catchError(handle));
        const tab = origin.open({ after: [own] });
        tab.start('a').leave();
        await until(() => tab.results.length || /paused|waiting/.test(tab.outbox.state()));
        expect(tab.results[0]?.type ?? tab.outbox.state()).toBe(expected as never);
      });
    }
  }

  it('fails if that makes an error of a 200', async () => {
    const refuse = (event) => {
      if (!(event instanceof HttpResponse)) return event;
      throw new HttpErrorResponse({ status: 200, error: { success: false } });
    };
    const tab = origin.open({ after: [(request, next) => next(request).pipe(map(refuse))] });
    tab.start('a').leave();
    await tab.outbox.flush();
    expect(tab.failed()).toEqual(['a']);
  });

  it('goes by a status that it has changed', async () => {
    origin.answerWith(403);
    const as401: HttpInterceptorFn = (request, next) =>
      next(request).pipe(catchError(() => throwError(() => ({ status: 401 }))));
    const tab = origin.open({ after: [as401] });
    await tab.write('a');
    expect(tab.outbox.state()).toBe('paused');
  });
});
