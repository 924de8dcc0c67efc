export type MaybePromise<T> = T | PromiseLike<T>;

/** A generator that waits with `yield* wait(…)`. See `run`. */
export type Task<T> = Generator<PromiseLike<unknown>, T, unknown>;

/** Duck-typed, because zone.js and storage libraries bring promises of their own. */
export function isPromise<T>(value: MaybePromise<T>): value is PromiseLike<T> {
  return typeof (value as PromiseLike<T> | null | undefined)?.then === 'function';
}

/** `await` for a task: suspends it only if the value is a promise. */
export function* wait<T>(value: MaybePromise<T>): Task<T> {
  return isPromise(value) ? ((yield value) as T) : value;
}

/**
 * Runs a task like an async function, except that it stays synchronous, and returns or throws at
 * once, for as long as it meets no promise. One piece of code thus serves both kinds of driver.
 */
export function run<T>(task: Task<T>, step = task.next()): MaybePromise<T> {
  if (step.done) return step.value;
  return Promise.resolve(step.value).then(
    (value) => run(task, task.next(value)),
    (error: unknown) => run(task, task.throw(error)),
  );
}
