type Method = 'get' | 'set' | 'delete' | 'keys';

/** An asynchronous string storage whose operations a spec can count, hold back and fail. */
export class ScriptedDriver {
  readonly data = new Map<string, string>();
  readonly counts = { get: 0, set: 0, delete: 0, keys: 0 };
  /** The operations that are held back. Calling one lets it go on. */
  readonly held: (() => void)[] = [];
  holds: (method: Method, key: string) => boolean = () => false;
  /** Gives the error with which an operation fails, if it does. */
  fault: (method: Method, key: string, value?: string) => unknown = () => undefined;

  /** A read that is held back gives what was there when it began, as a slow storage would. */
  get(key: string) {
    const value = this.data.get(key);
    return this.#run('get', key, () => value);
  }

  set(key: string, value: string) {
    return this.#run('set', key, () => this.data.set(key, value), value);
  }

  delete(key: string) {
    return this.#run('delete', key, () => this.data.delete(key));
  }

  keys(prefix: string) {
    const keys = [...this.data.keys()];
    return this.#run('keys', prefix, () => keys);
  }

  /** Lets every operation go on, now and from now on. */
  release() {
    this.holds = () => false;
    for (const resume of this.held.splice(0)) resume();
  }

  async #run<T>(method: Method, key: string, operation: () => T, value?: string) {
    this.counts[method]++;
    if (this.holds(method, key)) await new Promise<void>((resume) => this.held.push(resume));
    const error = this.fault(method, key, value);
    if (error) throw error;
    return operation();
  }
}
