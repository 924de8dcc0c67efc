import { type HttpEvent, type HttpRequest, HttpResponse } from '@angular/common/http';
import { Observable, shareReplay, type Subscriber } from 'rxjs';
import type { Address } from '../model/address';
import type { Writable } from '../model/entry';
import type { HttpEvents } from '../model/options';

/** A flight that has made no progress for this long may never be answered. */
const STALL_LIMIT = 30_000;

/** One request on its way, shared by everyone who asks for the same. */
export interface Flight {
  /** Grows by the buckets of those who join. */
  readonly address: Address;
  readonly requestedAt: number;
  /** When it last showed progress. */
  readonly heardAt: number;
  readonly events: HttpEvents;
  readonly sender: Sender;
  /** It refreshes an entry that a caller has already been given. */
  readonly isRefresh?: boolean;
  /** Its response has arrived, so it is too late to join. */
  readonly isAnswered?: boolean;
  /** Its address was outdated after it left. Its reply is not shared further, and is not fresh. */
  readonly isOutdated?: boolean;
}

/** What a flight needs from the read that starts it. */
export interface Sender {
  readonly request: HttpRequest<unknown>;
  send(): HttpEvents;
  /** Gives the response to share. `mayStore` is false after a deletion or a newer reply. */
  onResponse(
    flight: Flight,
    response: HttpResponse<unknown>,
    mayStore: boolean,
  ): HttpResponse<unknown>;
  onError(flight: Flight, error: unknown, mayStore: boolean): void;
}

/** The flights under way whose replies may still be stored. */
export class Flights {
  /** By id, the latest. Only that one may be joined. */
  readonly current = new Map<string, Flight>();
  /** Earlier ones that were too old or outdated to join, the oldest first. */
  readonly #passedOver = new Set<Flight>();
  readonly #running = new Set<Subscriber<HttpEvent<unknown>>>();
  readonly #share = shareReplay<HttpEvent<unknown>>({ bufferSize: 1, refCount: true });
  #isAbandoned = false;

  all(): Flight[] {
    return [...this.#passedOver, ...this.current.values()];
  }

  mayStore(flight: Flight): boolean {
    return this.current.get(flight.address.id) === flight || this.#passedOver.has(flight);
  }

  /** @param maxAge The `networkTimeout` of the read that would join. */
  joinable({ id, version }: Address, maxAge = Infinity): Flight | undefined {
    const flight = this.current.get(id);
    if (flight?.address.version !== version || flight.isAnswered || flight.isOutdated) return;
    const limit = maxAge < Infinity ? flight.requestedAt + maxAge : flight.heardAt + STALL_LIMIT;
    return Date.now() < limit ? flight : undefined;
  }

  /** The flights of this id, or those before `last`, go on for their callers and are not stored. */
  detach(id: string, last?: Flight): void {
    for (const flight of this.#passedOver) {
      if (flight === last) return;
      if (flight.address.id === id) this.#passedOver.delete(flight);
    }
    if (!last) this.current.delete(id);
  }

  /** A flight that is sent when subscribed to, and is aborted when its last caller leaves. */
  create(address: Address, sender: Sender): Flight {
    const { id } = address;
    const release = (): boolean =>
      this.current.get(id) === flight ? this.current.delete(id) : this.#passedOver.delete(flight);

    const trip = new Observable<HttpEvent<unknown>>((subscriber) => {
      if (this.#isAbandoned) return subscriber.complete();
      const earlier = this.current.get(id);
      if (earlier) this.#passedOver.add(earlier);
      this.current.set(id, flight);
      this.#running.add(subscriber);
      subscriber.add(() => {
        release();
        this.#running.delete(subscriber);
      });
      // The flight is released before callers hear of an ending, so that a retry starts afresh.
      return sender.send().subscribe({
        next: (event) => {
          if (!(event instanceof HttpResponse)) {
            // `Sent` is 0, and no sign of life from the server.
            if (event.type) flight.heardAt = Date.now();
            return subscriber.next(event);
          }
          flight.isAnswered = true;
          try {
            subscriber.next(sender.onResponse(flight, event, this.mayStore(flight)));
          } catch (error) {
            subscriber.error(error);
          }
        },
        error: (error: unknown) => {
          flight.isAnswered = true;
          sender.onError(flight, error, this.mayStore(flight));
          release();
          subscriber.error(error);
        },
        complete: () => {
          release();
          subscriber.complete();
        },
      });
    });
    const now = Date.now();
    const events = this.#share(trip);
    const flight: Writable<Flight> = { address, requestedAt: now, heardAt: now, events, sender };
    return flight;
  }

  /** Ends every flight, later ones too. Once the injector is destroyed, a backend may never answer. */
  abandon(): void {
    this.#isAbandoned = true;
    for (const subscriber of this.#running) subscriber.complete();
  }
}

/** What anyone but `CacheState` may do with the flights. */
export interface ReadonlyFlights extends Pick<Flights, 'all' | 'joinable' | 'mayStore'> {
  readonly current: ReadonlyMap<string, Flight>;
}
