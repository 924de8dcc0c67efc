import type { Flight } from '../core/flights';
import type { Bucket } from '../model/cache-bucket';
import type { Selector } from '../model/target';
import type { Fields } from './fields';

/** What it takes to tell, once the answer of a flight is known, whom it may be given to. */
export interface FlightLog {
  /** The headers of the request that was sent, for the answer's `Vary`. */
  readonly sent: Fields;
  /** The buckets deleted since then, for the answer's `Cache-Groups`. */
  readonly deleted: readonly Bucket[];
}

/** A log for each flight. Logs are replaced, never changed, so each is a snapshot. */
export class FlightLogs {
  readonly #logs = new WeakMap<Flight, FlightLog>();

  of(flight: Flight | undefined): FlightLog | undefined {
    return flight && this.#logs.get(flight);
  }

  open(flight: Flight, sent: Fields): void {
    this.#logs.set(flight, { sent, deleted: [] });
  }

  noteDeletion(flights: Iterable<Flight>, selectors: readonly Selector[]): void {
    const buckets = selectors.flatMap(({ bucket }) => bucket ?? []);
    if (!buckets.length) return;
    for (const flight of flights) {
      const log = this.of(flight);
      if (log)
        this.#logs.set(flight, { ...log, deleted: [...new Set([...log.deleted, ...buckets])] });
    }
  }
}
