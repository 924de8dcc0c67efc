import type { HttpHandler } from '@angular/common/http';
import { Observable } from 'rxjs';
import { FROM_VIEW, type Run } from './view/run';

type Handle = HttpHandler['handle'];

/** The function that each replacement stands for, since one run may start during another. */
const originals = /* @__PURE__ */ new WeakMap<Handle, Handle>();

/**
 * Subscribes to an app's stream, and makes its requests part of a run: those that it sends when
 * subscribed to, and those that it sends on hearing their answers.
 *
 * A service cannot be handed a context for its requests. So during those synchronous moments, and
 * only then, `handler.handle` is replaced by a function that gives them one. That is ahead of all
 * interceptors, so it does not matter if they wait, for instance for a token.
 */
export function withRequestsIn<T>(
  run: Run,
  handler: HttpHandler,
  stream: () => Observable<T>,
): Observable<T> {
  const plain = originals.get(handler.handle) ?? handler.handle;
  const using = <Result>(handle: Handle, work: () => Result): Result => {
    const outer = handler.handle;
    handler.handle = handle;
    try {
      return work();
    } finally {
      handler.handle = outer;
    }
  };

  const throughRun: Handle = (request) => {
    // Another view was started by a signal that the stream read.
    if (request.context.has(FROM_VIEW)) return plain.call(handler, request);
    const events = run.send(request, (marked) => plain.call(handler, marked));
    return new Observable((subscriber) =>
      // What an interceptor requests for itself is not the stream's.
      using(plain, () =>
        events.subscribe({
          next: (event) => using(throughRun, () => subscriber.next(event)),
          error: (error: unknown) => using(throughRun, () => subscriber.error(error)),
          complete: () => using(throughRun, () => subscriber.complete()),
        }),
      ),
    );
  };
  originals.set(throughRun, plain);
  return new Observable((subscriber) => using(throughRun, () => stream().subscribe(subscriber)));
}
