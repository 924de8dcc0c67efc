import { HttpErrorResponse, HttpResponse } from '@angular/common/http';
import { computed, signal, untracked } from '@angular/core';
import { cacheInfo } from 'ngx-http-cache';
import { defer, finalize, type Observable, tap } from 'rxjs';

export interface Answer {
  readonly id: number;
  /** What `cacheInfo` says, `'error'`, or `'done'` for a call that is not a request. */
  readonly source: string;
  readonly label: string;
  readonly milliseconds: number;
  readonly body: unknown;
  /** How many callers in a row shared the same flight. */
  readonly count: number;
}

/** The latest answers, newest first: where each came from and how long it took. */
export class AnswerLog {
  readonly #answers = signal<readonly Answer[]>([]);
  readonly #running = signal(0);
  readonly #length: number;
  #lastId = 0;

  readonly answers = this.#answers.asReadonly();
  readonly busy = computed(() => this.#running() > 0);

  constructor(length = 3) {
    this.#length = length;
  }

  /** Runs a call and logs its outcome. A string that it emits is logged as a note. */
  run(call: Observable<unknown>, label = ''): void {
    this.record(call, label).subscribe({
      error: () => undefined, // The log shows it.
    });
  }

  /** The same call, logging its outcome when someone else subscribes. */
  record<T>(call: Observable<T>, label: string): Observable<T> {
    return defer(() => {
      const start = performance.now();
      const add = (source: string, body: unknown): void =>
        this.#add({ source, label, body, milliseconds: performance.now() - start });

      this.#countRunning(1);
      return call.pipe(
        tap({
          next: (value) => {
            if (typeof value === 'string') add('done', value);
            if (value instanceof HttpResponse) add(cacheInfo(value).source, value.body);
          },
          error: (error: unknown) => add('error', describeError(error)),
        }),
        finalize(() => this.#countRunning(-1)),
      );
    });
  }

  clear(): void {
    this.#answers.set([]);
  }

  #add(answer: Omit<Answer, 'id' | 'count'>): void {
    const answers = untracked(this.#answers);
    const [latest, ...older] = answers;
    const repeats =
      answer.source === 'shared' && latest?.source === 'shared' && latest.label === answer.label;
    const added = { ...answer, id: ++this.#lastId, count: repeats ? latest.count + 1 : 1 };
    untracked(() =>
      this.#answers.set([added, ...(repeats ? older : answers)].slice(0, this.#length)),
    );
  }

  #countRunning(change: number): void {
    untracked(() => this.#running.update((running) => running + change));
  }
}

export function describeError(error: unknown): string {
  if (!(error instanceof HttpErrorResponse)) return String(error);
  if (error.status === 0) return 'No connection.';
  return `${error.status} ${error.error?.error ?? 'There is no answer to give.'}`;
}
