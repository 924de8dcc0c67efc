import { InjectionToken } from '@angular/core';
import type { Address } from '../model/address';
import type { Packet } from '../model/storage-types';
import type { Selector } from '../model/target';

/** Provided by `withTabSync`: entries that are only in memory travel too. */
export const SYNCS_MEMORY = /* @__PURE__ */ new InjectionToken<true>(ngDevMode ? 'Tab sync' : '');

/**
 * Entries were deleted or outdated. Those requested after `time` are newer than that. A tab of the
 * first release sends only the selectors and the time, and takes every such message for a deletion.
 */
export interface Removed {
  readonly type: 'removed';
  readonly selectors: readonly Selector[];
  readonly time: number;
  readonly id?: number;
  readonly kept?: boolean;
  readonly uncertainFor?: number;
}

/** An entry was stored. It can be read from its storage, or from `packet`, or else not at all. */
export interface Saved {
  readonly type: 'saved';
  readonly address: Address;
  readonly requestedAt: number;
  readonly outdated?: boolean;
  readonly name?: string;
  readonly packet?: Packet;
  /** The variants that it took the place of, if it came from `CacheManager.set`. */
  readonly replaced?: Pick<Removed, 'selectors' | 'time'>;
  /** Given for a reply, except by a tab of the first release. */
  readonly origin?: Origin;
}

/** Tells which decisions a reply has crossed. `requestedAt` cannot, since it may be postdated. */
export interface Origin {
  readonly sentAt: number;
  /** The ids of the decisions from then on that its tab had already applied to it. */
  readonly applied: readonly number[];
}

/** An entry was read, which may have given it more buckets. */
export interface Touched {
  readonly type: 'touched';
  readonly address: Address;
  readonly name?: string;
}

/** A predicate cannot travel, so the tab that deletes by one asks the others for their keys. */
export interface Asked {
  readonly type: 'asked';
  readonly question: number;
}

export interface Answered {
  readonly type: 'answered';
  readonly question: number;
  readonly keys: readonly Pick<Address, 'key' | 'lookup'>[];
}

export type Message = Removed | Saved | Touched | Asked | Answered;

/** Without anonymous buckets, which mean nothing to another page. */
export function forTravel(address: Address): Address {
  return { ...address, buckets: address.buckets.filter((bucket) => typeof bucket === 'string') };
}
