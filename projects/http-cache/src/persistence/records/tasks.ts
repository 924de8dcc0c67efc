import { ɵisPromise as isPromise, ɵrun as run } from 'ngx-http-cache/storage';
import type { MaybePromise, Task } from '../../model/storage-types';

/** Enough to hide a storage's latency, and few enough for none to wait long for its turn. */
const BATCH = 50;

/** Runs a task for each item, a batch at a time. After a failure it ends with that batch. */
export function* forEach<T>(items: Iterable<T>, task: (item: T) => Task<unknown>): Task<void> {
  const list = [...items];
  const errors: unknown[] = [];
  for (let start = 0; start < list.length; start += BATCH) {
    const batch = list.slice(start, start + BATCH);
    const results = batch.map((item) => attempt(task(item), (error) => errors.push(error)));
    if (results.some(isPromise)) yield Promise.all(results);
    if (errors.length) throw errors[0];
  }
}

/** Runs a task that neither throws nor rejects: a failure goes to `fail`. */
export function attempt<T>(
  task: Task<T>,
  fail: (error: unknown) => unknown,
): MaybePromise<T | undefined> {
  const recover = (error: unknown): undefined => void fail(error);
  try {
    const result = run(task);
    return isPromise(result) ? result.then(undefined, recover) : result;
  } catch (error) {
    return recover(error);
  }
}

/** Starts a task at once. Its promise may be left unawaited, so the task must report its failure. */
export function start<T>(task: Task<T>): Promise<T> {
  const done = new Promise<T>((resolve) => resolve(run(task)));
  done.catch(() => undefined);
  return done;
}

/** For `attempt`, where a failure has been reported or needs no report. */
export function ignore(): void {
  // Nothing is left to do.
}

/** Runs a task, and tells whether it ended without a failure. */
export function succeeds(task: Task<void>): MaybePromise<boolean | undefined> {
  function* confirm(): Task<boolean> {
    yield* task;
    return true;
  }
  return attempt(confirm(), ignore);
}

/** The task, with a failure reported before it is thrown. */
export function* reporting<T>(task: Task<T>, report: (error: unknown) => void): Task<T> {
  try {
    return yield* task;
  } catch (error) {
    report(error);
    throw error;
  }
}
