import type { HttpInterceptorFn } from '@angular/common/http';
import { inject, Injectable, signal, untracked } from '@angular/core';
import { AnswerLog } from '../ui/answer-log';

/** Every request that the app made, whoever answered it. */
@Injectable({ providedIn: 'root' })
export class Calls {
  readonly count = signal(0);
  readonly log = new AnswerLog(4);

  reset(): void {
    this.count.set(0);
    this.log.clear();
  }
}

export const callsInterceptor: HttpInterceptorFn = (request, next) => {
  const calls = inject(Calls);
  untracked(() => calls.count.update((count) => count + 1));
  return calls.log.record(next(request), `${request.method} ${request.urlWithParams}`);
};
