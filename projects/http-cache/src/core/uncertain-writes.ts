import type { NgZone } from '@angular/core';
import { ɵstartTimer as startTimer } from 'ngx-http-cache/storage';
import type { Address } from '../model/address';
import type { Invalidation } from '../model/invalidation';
import { matchesAny } from '../model/target';

/** The writes of unknown outcome that a server may yet apply. */
export class UncertainWrites {
  /** Each with the function that stops its timer. */
  readonly #recent = new Map<Invalidation, () => void>();

  add(invalidation: Invalidation, zone: NgZone, onEnd: () => void): void {
    const end = (): void => {
      this.#recent.delete(invalidation);
      onEnd();
    };
    this.#recent.set(invalidation, startTimer(zone, invalidation.uncertainFor!, end));
  }

  cover(address: Address): boolean {
    for (const { selectors } of this.#recent.keys())
      if (matchesAny(selectors, address)) return true;
    return false;
  }

  stop(): void {
    this.#recent.forEach((stopTimer) => stopTimer());
  }
}
