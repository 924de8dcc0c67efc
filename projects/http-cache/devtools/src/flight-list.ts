import { ChangeDetectionStrategy, Component, computed, inject, type Signal } from '@angular/core';
import type { ɵcore as core } from 'ngx-http-cache';
import { formatCount } from './format';
import { Inspector } from './inspector';

const MAX_ROWS = 50;

type Row = { address: core.Address; kind: string; seconds: string };

/** The cached requests that are on their way, oldest first. */
@Component({
  selector: 'http-cache-flight-list',
  template: `
    <div class="title-bar">
      <h3>In flight</h3>
      <span class="note">{{ count() }}</span>
    </div>
    @if (rows().length) {
      <div class="scroller" role="group" aria-label="In flight" tabindex="0">
        <ul>
          @for (row of rows(); track row.address.id) {
            <li>
              <span class="kind" data-kind="flight">{{ row.kind }}</span>
              <span class="subject" [title]="row.address.key">{{ row.address.key }}</span>
              <span class="aside">{{ row.seconds }} s</span>
            </li>
          }
        </ul>
      </div>
    } @else {
      <p class="nothing">No request is under way.</p>
    }
  `,
  styleUrls: ['./controls.css', './pane.css'],
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class FlightList {
  readonly #inspector = inject(Inspector);

  protected readonly count = computed(() => formatCount(this.#inspector.flights().length));
  protected readonly rows: Signal<Row[]> = computed(() =>
    this.#inspector
      .flights()
      .slice(0, MAX_ROWS)
      .map(({ address, requestedAt, isRefresh }) => ({
        address,
        kind: isRefresh ? 'refresh' : 'request',
        seconds: ((this.#inspector.now() - requestedAt) / 1000).toFixed(1),
      })),
  );
}
