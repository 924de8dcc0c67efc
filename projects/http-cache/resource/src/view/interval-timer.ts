import { Subscription } from 'rxjs';
import type { PageEvents } from './page-events';

/** A timer that calls its action each time that the last delay it was given has passed. */
export class IntervalTimer {
  #ticks = Subscription.EMPTY;

  constructor(
    private readonly page: PageEvents,
    private readonly action: () => void,
  ) {}

  /** A delay that is not above 0 stops it. */
  restart(delay: number): void {
    this.#ticks.unsubscribe();
    if (delay > 0) this.#ticks = this.page.every(delay).subscribe(this.action);
  }
}
