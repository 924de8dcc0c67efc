import { type HttpEvent, type HttpRequest, HttpResponse } from '@angular/common/http';
import { Observable, shareReplay, type Subscriber } from 'rxjs';
import type { Address } from '../model/address';
import type { Writable } from '../model/entry';
import type { HttpEvents } from '../model/options';

/** One request on its way, shared by everyone who asks for the same. */
export interface Flight {
  /** Grows by the buckets of those who join. */
  readonly address: Address;
  readonly requestedAt: number;
  readonly events: HttpEvents;
  readonly sender: Sender;
  /** It refreshes an entry that a caller has already been given. */
  readonly isRefresh?: boolean;
  /** Its response has arrived, so it is too late to join. */
  readonly isAnswered?: boolean;
}

/** What a flight needs from the read that starts it. */
export interface Sender {
  readonly request: HttpRequest<unknown>;
  send(): HttpEvents;
  /** Gives the response to share. `isCurrent` is false after an invalidation or a newer flight. */
  onResponse(
    flight: Flight,
    response: HttpResponse<unknown>,
    isCurrent: boolean,
  ): HttpResponse<unknown>;
  onError(flight: Flight, error: unknown, isCurrent: boolean): void;
}

/** The flights under way. Only the current flight of an address may be joined or stored. */
export class Flights {
  readonly current = new Map<string, Flight>();
  readonly #running = new Set<Subscriber<HttpEvent<unknown>>>();
  readonly #share = shareReplay<HttpEvent<unknown>>({ bufferSize: 1, refCount: true });
  #isAbandoned = false;

  joinable({ id, version }: Address): Flight | undefined {
    const flight = this.current.get(id);
    return flight?.address.version === version && !flight.isAnswered ? flight : undefined;
  }

  /** A flight that is sent when subscribed to, and is aborted when its last caller leaves. */
  create(address: Address, sender: Sender): Flight {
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
      return sender.send().subscribe({
        next: (event) => {
          if (!(event instanceof HttpResponse)) return subscriber.next(event);
          flight.isAnswered = true;
          try {
            subscriber.next(sender.onResponse(flight, event, isCurrent()));
          } catch (error) {
            subscriber.error(error);
          }
        },
        error: (error: unknown) => {
          sender.onError(flight, error, release());
          subscriber.error(error);
        },
        complete: () => {
          release();
          subscriber.complete();
        },
      });
    });
    const events = this.#share(trip);
    const flight: Writable<Flight> = { address, requestedAt: Date.now(), events, sender };
    return flight;
  }

  /** Ends every flight, later ones too. Once the injector is destroyed, a backend may never answer. */
  abandon(): void {
    this.#isAbandoned = true;
    for (const subscriber of this.#running) subscriber.complete();
  }
}

/** What anyone but `CacheState` may do with the flights. */
export interface ReadonlyFlights extends Pick<Flights, 'joinable'> {
  readonly current: ReadonlyMap<string, Flight>;
}
