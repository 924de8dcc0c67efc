import { ɵisPromise as isPromise, ɵrun as run, ɵwait as wait } from 'ngx-http-cache/storage';
import type { MaybePromise, Task } from '../../model/storage-types';

/** Runs a task one pass at a time. All who ask during a pass share the next one. */
export class Passes<T> {
  /** The end of the pass under way and of any that is queued. It never rejects. */
  busy: PromiseLike<unknown> | undefined;
  #queued: PromiseLike<T> | undefined;

  constructor(private readonly task: () => Task<T>) {}

  run(): MaybePromise<T> {
    if (this.#queued) return this.#queued;
    const pass = (): MaybePromise<T> => {
      this.#queued = undefined;
      return run(this.task());
    };
    const result = this.busy ? (this.#queued = this.busy.then(pass)) : pass();
    if (isPromise(result)) {
      const end = (): void => {
        if (this.busy === busy) this.busy = undefined;
      };
      const busy = (this.busy = result.then(end, end));
    }
    return result;
  }

  /** `run` as a task. */
  *await(): Task<T> {
    return yield* wait(this.run());
  }
}
