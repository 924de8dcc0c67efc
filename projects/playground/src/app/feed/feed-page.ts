import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { cachedRxResource } from 'ngx-http-cache/resource';
import { describeError } from '../ui/answer-log';
import { Code } from '../ui/code';
import { Example } from '../ui/example';
import { LogFeed } from './log-feed';
import { ShipsLog } from './ships-log';

@Component({
  selector: 'app-feed-page',
  imports: [Code, Example, LogFeed],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  template: `
    <header>
      <h1>A feed that grows</h1>
      <p>Each page is cached. Scroll down, leave, and come back: the server is not asked again.</p>
    </header>
    <app-example
      heading="Load on scroll"
      hint="A new entry moves all others along. The pages refresh in turn, and show together."
    >
      <app-code [text]="pagesCode" />
      <app-log-feed />
    </app-example>
    <app-example
      heading="A live view of a service"
      hint="The service loads the position, and then its planet. Add an entry, and the ship moves on."
    >
      <app-code [text]="streamCode" />
      <p data-testid="whereabouts">
        @if (whereabouts.hasValue()) {
          @let now = whereabouts.value();
          On day {{ now.day }} the ship is near <strong>{{ now.planet.name }}</strong>.
        } @else if (whereabouts.error(); as error) {
          <span class="problem">{{ describeError(error) }}</span>
        } @else {
          <span class="hint">Loading…</span>
        }
      </p>
    </app-example>
  `,
})
export class FeedPage {
  readonly #shipsLog = inject(ShipsLog);

  protected readonly whereabouts = cachedRxResource({
    stream: () => this.#shipsLog.whereabouts(),
    refreshOnReconnect: 'stale',
  });
  protected readonly describeError = describeError;
  protected readonly pagesCode = [
    `log = cachedPages((from = 0) => '/api/log?from=' + from, {`,
    `  nextCursor: (page) => page.next,`,
    `  bucket: 'log',`,
    `})`,
  ].join('\n');
  protected readonly streamCode = `whereabouts = cachedRxResource({ stream: () => shipsLog.whereabouts() })`;
}
