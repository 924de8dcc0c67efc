import { ChangeDetectionStrategy, Component, input } from '@angular/core';
import { rxResource } from '@angular/core/rxjs-interop';
import { exhaustMap, timer } from 'rxjs';
import type { StorageName } from '../environment/settings';
import { readRecords } from './read-records';

/** Browsers announce no change of IndexedDB, nor a tab's own changes of Web Storage. */
const POLL_INTERVAL = 400;

/** What a storage holds, read without the library. */
@Component({
  selector: 'app-raw-records',
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    @if (records.hasValue()) {
      <ul aria-label="Raw records">
        @for (record of records.value(); track record.key) {
          <li data-testid="record">
            <code class="key">{{ record.key }}</code>
            <code>{{ record.value }}</code>
          </li>
        } @empty {
          <li class="hint">No records.</li>
        }
      </ul>
    } @else if (records.error()) {
      <p class="problem">The browser does not let this page read that storage.</p>
    }
  `,
  styles: `
    ul {
      display: grid;
      gap: 0.5rem;
    }
    li {
      padding: 0.5rem 0.75rem;
      border-radius: 0.55rem;
      background: var(--inset);
    }
    code {
      display: block;
      color: var(--muted);
      font-size: 0.75rem;
      word-break: break-all;
    }
    .key {
      color: var(--accent);
    }
  `,
})
export class RawRecords {
  readonly storage = input.required<StorageName>();

  protected readonly records = rxResource({
    params: this.storage,
    stream: ({ params }) => timer(0, POLL_INTERVAL).pipe(exhaustMap(() => readRecords(params))),
  });
}
