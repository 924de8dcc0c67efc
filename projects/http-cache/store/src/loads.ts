/** What the concurrent callers of `getOrLoad` for one key have in common. */
export class Load {
  /** Whether the key was deleted since the load was asked for. */
  superseded = false;
  callers = 0;
  readonly #running = new Map<unknown, Promise<unknown>>();

  /** Starts the load unless it is running. Callers with different secrets are different users. */
  share(secret: unknown, start: () => Promise<unknown>): Promise<unknown> {
    const result = this.#running.get(secret) ?? start().finally(() => this.#running.delete(secret));
    this.#running.set(secret, result);
    return result;
  }
}

export class Loads {
  readonly #loads = new Map<string, Load>();

  async join(key: string, caller: (load: Load) => Promise<unknown>): Promise<unknown> {
    const load = this.#loads.get(key) ?? new Load();
    this.#loads.set(key, load);
    load.callers++;
    try {
      return await caller(load);
    } finally {
      if (--load.callers === 0 && this.#loads.get(key) === load) this.#loads.delete(key);
    }
  }

  /** Keeps the load of one key, or of all, from being joined or stored. */
  supersede(key?: string): void {
    for (const [loading, load] of this.#loads) {
      if (key !== undefined && key !== loading) continue;
      load.superseded = true;
      this.#loads.delete(loading);
    }
  }
}
