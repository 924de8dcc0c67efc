import {
  HttpClient,
  HttpContextToken,
  type HttpEvent,
  type HttpInterceptorFn,
  HttpResponse,
} from '@angular/common/http';
import { ɵcore as core } from 'ngx-http-cache';
import { concatMap, defer, EMPTY, finalize, type Observable, Subscription, tap } from 'rxjs';
import { replayBypassed } from '../common/errors';
import type { OutboxContext } from '../common/outbox-context';
import { duplicateBody } from '../record/body';
import { withoutCredentials } from '../record/credentials';
import { putBack } from '../record/stored-request';
import { type Answer, NO_ANSWER, type Reply, replyOf, statusOf, verdictOf } from './answer';
import type { Attempt } from './attempt';
import type { Caller } from './callers';

/** How long the interceptors before the cache may sit on a replay, say to get a token. */
const INTERCEPTOR_LIMIT = 30_000;

export const IS_REPLAY = /* @__PURE__ */ new HttpContextToken(() => false);

/** Subscribes to a write for its caller, who gets its progress. It goes on if the caller leaves. */
export function sendFor(
  caller: Caller,
  events: Observable<HttpEvent<unknown>>,
  abort: Observable<unknown>,
  judge: (reply: Reply) => Answer,
): Promise<Answer> {
  return firstAnswer(abort, (finish) =>
    events.subscribe({
      next: (event) =>
        event instanceof HttpResponse ? finish(judge(replyOf(event))) : caller.observer.next(event),
      error: (error: unknown) => finish(judge({ error })),
      complete: () => finish(NO_ANSWER),
    }),
  );
}

/**
 * Sends a write through the whole chain, for fresh credentials. The answer is taken at the cache's
 * place, since an earlier interceptor may swallow an error or make up a success.
 *
 * @param mayGo Asked at that place: the user may change, or the lock be lost, while an interceptor
 * gets the credentials.
 */
export function replay(
  context: OutboxContext,
  attempt: Attempt,
  abort: Observable<unknown>,
  mayGo: () => Promise<boolean>,
): Promise<Answer> {
  const { write, request } = attempt;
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
      if (!isOver) stopTimer = context.afterSilence(INTERCEPTOR_LIMIT, () => giveUp(NO_ANSWER));
    };
    const record = (reply: Reply): void => {
      const answer = attempt.judge(reply);
      if (answer.verdict === 'unauthorized') unauthorized = answer;
      else end(answer);
    };

    const atOurPlace: HttpInterceptorFn = (arrived, next) =>
      defer(mayGo).pipe(
        concatMap((isAllowed) => {
          if (!isAllowed) end(NO_ANSWER);
          if (isOver) return EMPTY;
          stopTimer?.();
          const restored = putBack(arrived, request);
          const sent = write.scope === null ? withoutCredentials(restored) : restored;
          return attempt.send(sent, next).pipe(
            tap({
              next: (event) => event instanceof HttpResponse && record(replyOf(event)),
              error: (error: unknown) => record({ error }),
            }),
            finalize(startTimer),
          );
        }),
      );

    const requestContext = core.withMarks(request.context, { interceptors: [atOurPlace] });
    requestContext.set(IS_REPLAY, true);
    const outer = request.clone({ context: requestContext, body: duplicateBody(request.body) });
    startTimer();
    trip.add(() => {
      isOver = true;
      stopTimer?.();
    });
    trip.add(
      defer(() => context.cache.injector.get(HttpClient).request(outer)).subscribe({
        next: (event) =>
          event instanceof HttpResponse && giveUp({ verdict: 'rejected', error: replayBypassed() }),
        error: (error: unknown) => giveUp(notSent(error)),
        complete: () => giveUp(NO_ANSWER),
      }),
    );
    return trip;
  });
}

/** The error is an interceptor's or another request's, so it is no final word on the write. */
function notSent(error: unknown): Answer {
  const verdict = verdictOf(statusOf({ error }));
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
