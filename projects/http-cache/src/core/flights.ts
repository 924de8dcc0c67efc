import { type HttpEvent, type HttpRequest, HttpResponse } from '@angular/common/http';
import { Observable, shareReplay, type Subscriber } from 'rxjs';
import type { HttpEvents } from '../model/options';
import { matches, type Selector } from '../model/target';
import type { Address } from '../model/address';

/** One request on its way, shared by everyone who asks for the same. */
export interface Flight {
  /** Grows by the buckets of those who join. */
  address: Address;
  readonly requestedAt: number;
  readonly events: HttpEvents;
  readonly pilot: Pilot;
  /** It refreshes an entry that a caller has already been given. */
  isRefresh?: boolean;
  /** Its response has arrived, so it is too late to join. */
  hasLanded?: boolean;
}

/** What a flight needs from the request that starts it. */
export interface Pilot {
  readonly request: HttpRequest<unknown>;
  fly(): HttpEvents;
  /** Gives the response to share. `isCurrent` is false after an invalidation or a newer flight. */
  land(flight: Flight, response: HttpResponse<unknown>, isCurrent: boolean): HttpResponse<unknown>;
  fail(flight: Flight, error: unknown, isCurrent: boolean): void;
}

/** The flights under way. Only the current flight of an address may be joined or stored. */
export class Flights {
  readonly current = new Map<string, Flight>();
  readonly #running = new Set<Subscriber<HttpEvent<unknown>>>();
  readonly #share = shareReplay<HttpEvent<unknown>>({ bufferSize: 1, refCount: true });
  #isAbandoned = false;

  joinable({ id, version }: Address): Flight | undefined {
    const flight = this.current.get(id);
    return flight?.address.version === version && !flight.hasLanded ? flight : undefined;
  }

  /** A flight that takes off when subscribed to, and is aborted when its last caller leaves. */
  create(address: Address, pilot: Pilot): Flight {
    const isCurrent = (): boolean => this.current.get(address.id) === flight;
    const release = (): boolean => isCurrent() && this.current.delete(address.id);

    const trip = new Observable<HttpEvent<unknown>>((subscriber) => {
      if (this.#isAbandoned) return subscriber.complete();
      this.current.set(address.id, flight);
      this.#running.add(subscriber);
      subscriber.add(() => {
        release();
        this.#running.delete(subscriber);
      });
      // The slot is freed before callers hear of an ending, so that a retry starts afresh.
      return pilot.fly().subscribe({
        next: (event) => {
          if (!(event instanceof HttpResponse)) return subscriber.next(event);
          flight.hasLanded = true;
          try {
            subscriber.next(pilot.land(flight, event, isCurrent()));
          } catch (error) {
            subscriber.error(error);
          }
        },
        error: (error: unknown) => {
          pilot.fail(flight, error, release());
          subscriber.error(error);
        },
        complete: () => {
          release();
          subscriber.complete();
        },
      });
    });
    const flight: Flight = { address, requestedAt: Date.now(), events: this.#share(trip), pilot };
    return flight;
  }

  select(selector: Selector): Flight[] {
    return [...this.current.values()].filter(({ address }) => matches(selector, address));
  }

  /** Ends every flight, later ones too. Once the injector is destroyed, a backend may never answer. */
  abandon(): void {
    this.#isAbandoned = true;
    for (const subscriber of this.#running) subscriber.complete();
  }
}
