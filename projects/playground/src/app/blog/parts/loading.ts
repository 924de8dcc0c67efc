import { inject, Injectable, type ResourceRef, signal } from '@angular/core';
import { rxResource } from '@angular/core/rxjs-interop';
import { catchError, type Observable, of } from 'rxjs';
import { describeError } from '../../ui/answer-log';

/** The latest failed request of this page, which the layout shows. */
@Injectable({ providedIn: 'root' })
export class Problem {
  readonly message = signal('');

  report(error: unknown): void {
    this.message.set(describeError(error));
  }

  /** Sends a write, and goes on with `then` if it succeeds. */
  send<T>(write: Observable<T>, then: (answer: T) => unknown): void {
    this.message.set('');
    write.subscribe({ next: then, error: (error: unknown) => this.report(error) });
  }
}

/** Reads whenever `params` changes to a value. A failure leaves no value, and is reported. */
export function load<Params, T>(
  params: () => Params | undefined,
  read: (params: Params) => Observable<T>,
): ResourceRef<T | undefined> {
  const problem = inject(Problem);
  return rxResource<T | undefined, Params | undefined>({
    params,
    stream: ({ params }) =>
      read(params).pipe(
        catchError((error: unknown) => {
          problem.report(error);
          return of(undefined);
        }),
      ),
  });
}
