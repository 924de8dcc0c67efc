import { signal, untracked, type WritableSignal } from '@angular/core';
import { ɵrun as run, ɵwait as wait } from 'ngx-http-cache/storage';
import type { Observable } from 'rxjs';
import type { Values } from './values';
import type { MaybePromise, Task } from './storage-types';

/** One key of a store. A write that succeeds has reached `changes` by the time it ends. */
interface Source {
  readonly changes: Observable<unknown>;
  set(value: unknown): MaybePromise<unknown>;
  update(change: (value: unknown) => unknown): MaybePromise<unknown>;
  report(error: unknown): void;
}

/** A signal that shows its own writes while they are pending, and otherwise what is stored. */
export function storedSignal(key: string, values: Values, source: Source): WritableSignal<unknown> {
  let stored = values.defaultOf(key);
  let pending = 0;
  const state = signal(values.defaultOf(key));
  const show = state.set;
  const fingerprint = (value: unknown): unknown => values.fingerprint(key, value);

  function catchUp(): void {
    // An equal value is left in place, so that the object that was set keeps its identity.
    if (pending === 0 && fingerprint(state()) !== fingerprint(stored)) {
      show(values.copy(key, stored));
    }
  }

  function* write(save: () => MaybePromise<unknown>): Task<void> {
    pending++;
    try {
      yield* wait(save());
    } catch (error) {
      source.report(error);
    } finally {
      pending--;
      catchUp();
    }
  }

  state.set = (value) => {
    // Outside `untracked`, so that Angular still refuses a write from a computed signal.
    show(value);
    untracked(() => run(write(() => source.set(value))));
  };
  state.update = (change) => {
    const shown = untracked(state);
    const base = untracked(() => fingerprint(shown));
    const next = change(shown);
    show(next);
    untracked(() => {
      const snapshot = values.copy(key, next);
      // What is stored may not have been read yet, or another tab may have changed it.
      const rebase = (current: unknown): unknown =>
        fingerprint(current) === base ? snapshot : change(current);
      run(write(() => source.update(rebase)));
    });
  };

  source.changes.subscribe((value) => {
    stored = value;
    catchUp();
  });
  return state;
}
