import {
  HttpClient,
  HttpContextToken,
  type HttpEvent,
  type HttpInterceptorFn,
  type HttpRequest,
  HttpResponse,
} from '@angular/common/http';
import { ɵcore as core } from 'ngx-http-cache';
import { defer, EMPTY, finalize, type Observable, Subscription, tap } from 'rxjs';
import { replayBypassed } from '../common/errors';
import type { OutboxContext } from '../common/outbox-context';
import { duplicateBody } from '../record/body';
import { withoutCredentials } from '../record/credentials';
import { putBack } from '../record/stored-request';
import type { Write } from '../record/write';
import { type Answer, fromError, fromResponse } from './answer';
import type { Caller } from './callers';

/** How long the interceptors before the cache may sit on a replay, say to get a token. */
const INTERCEPTOR_LIMIT = 30_000;

export const IS_REPLAY = /* @__PURE__ */ new HttpContextToken(() => false);

const NO_ANSWER: Answer = { verdict: 'offline' };

/** Sends a write down the rest of its caller's chain. It goes on if the caller leaves. */
export function sendFor(
  caller: Caller,
  request: HttpRequest<unknown>,
  abort: Observable<unknown>,
): Promise<Answer> {
  return firstAnswer(abort, (finish) =>
    defer(() => caller.next(request)).subscribe({
      next: (event) =>
        event instanceof HttpResponse ? finish(fromResponse(event)) : caller.observer.next(event),
      error: (error: unknown) => finish(fromError(error)),
      complete: () => finish(NO_ANSWER),
    }),
  );
}

/**
 * Sends a write through the whole chain, for fresh credentials. The answer is taken at the cache's
 * place, since an earlier interceptor may swallow an error or make up a success.
 */
export function replay(
  context: OutboxContext,
  write: Write,
  request: HttpRequest<unknown>,
  abort: Observable<unknown>,
): Promise<Answer> {
  return firstAnswer(abort, (finish) => {
    const trip = new Subscription();
    /** A 401, which an earlier interceptor may yet mend by trying again with a new token. */
    let unauthorized: Answer | undefined;
    let isOver = false;
    let stopTimer: (() => void) | undefined;

    const end = (answer: Answer): void => {
      isOver = true;
      finish(answer);
    };
    const giveUp = (answer: Answer): void => end(unauthorized ?? answer);
    const startTimer = (): void => {
      if (!isOver) stopTimer = context.after(INTERCEPTOR_LIMIT, () => giveUp(NO_ANSWER));
    };
    const record = (answer: Answer): void => {
      if (answer.verdict === 'unauthorized') unauthorized = answer;
      else end(answer);
    };

    const atOurPlace: HttpInterceptorFn = (arrived, next) =>
      defer((): Observable<HttpEvent<unknown>> => {
        // The user may have changed while an interceptor was getting the credentials.
        if (!context.isCurrent(write.scope)) end(NO_ANSWER);
        if (isOver) return EMPTY;
        stopTimer?.();
        const restored = putBack(arrived, request);
        return next(write.scope === null ? withoutCredentials(restored) : restored).pipe(
          tap({
            next: (event) => event instanceof HttpResponse && record(fromResponse(event)),
            error: (error: unknown) => record(fromError(error)),
          }),
          finalize(startTimer),
        );
      });

    const { invalidates } = write;
    const requestContext = core.withMarks(request.context, {
      steps: [atOurPlace],
      invalidates,
      isQueued: true,
    });
    requestContext.set(IS_REPLAY, true);
    const outer = request.clone({ context: requestContext, body: duplicateBody(request.body) });
    startTimer();
    trip.add(() => {
      isOver = true;
      stopTimer?.();
    });
    trip.add(
      defer(() => context.cache.injector.get(HttpClient).request(outer)).subscribe({
        next: (event) => event instanceof HttpResponse && giveUp(fromError(replayBypassed())),
        error: (error: unknown) => giveUp(notSent(error)),
        complete: () => giveUp(NO_ANSWER),
      }),
    );
    return trip;
  });
}

/** The error is an interceptor's or another request's, so it is no final word on the write. */
function notSent(error: unknown): Answer {
  const { verdict } = fromError(error);
  return {
    verdict: verdict === 'offline' || verdict === 'unauthorized' ? verdict : 'deferred',
    error,
  };
}

/** Unsubscribes a moment after the answer, so that the interceptors on its way still see it. */
async function firstAnswer(
  abort: Observable<unknown>,
  start: (finish: (answer: Answer) => void) => Subscription,
): Promise<Answer> {
  const subscription = new Subscription();
  try {
    return await new Promise<Answer>((finish) => {
      let isAborted = false;
      subscription.add(
        abort.subscribe(() => {
          isAborted = true;
          finish(NO_ANSWER);
        }),
      );
      if (!isAborted) subscription.add(start(finish));
    });
  } finally {
    subscription.unsubscribe();
  }
}
