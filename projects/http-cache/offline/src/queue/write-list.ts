import type { Write } from '../record/write';

/** Writes by id, and in their order within each scope. */
export class WriteList {
  readonly #byId = new Map<string, Write>();
  readonly #byScope = new Map<string | null, Map<string, Write>>();
  /** Scopes that got a write out of order, which happens when an older one is decrypted late. */
  readonly #unsorted = new Set<string | null>();
  #lastOrder = -Infinity;

  get(id: string): Write | undefined {
    return this.#byId.get(id);
  }

  ids(): Iterable<string> {
    return this.#byId.keys();
  }

  count(scope: string | null): number {
    return this.#byScope.get(scope)?.size ?? 0;
  }

  /** The writes of a scope, oldest first. */
  of(scope: string | null): Iterable<Write> {
    if (this.#unsorted.delete(scope)) {
      const sorted = [...(this.#byScope.get(scope) ?? [])].sort(
        ([, a], [, b]) => a.order - b.order,
      );
      this.#byScope.set(scope, new Map(sorted));
    }
    return this.#byScope.get(scope)?.values() ?? [];
  }

  set(write: Write): void {
    const { id, scope, order } = write;
    if (order < this.#lastOrder && !this.#byId.has(id)) this.#unsorted.add(scope);
    this.#lastOrder = Math.max(this.#lastOrder, order);
    this.#byId.set(id, write);
    this.#byScope.set(scope, (this.#byScope.get(scope) ?? new Map()).set(id, write));
  }

  delete({ id, scope }: Write): void {
    this.#byId.delete(id);
    this.#byScope.get(scope)?.delete(id);
    if (!this.count(scope)) this.#byScope.delete(scope);
  }
}
