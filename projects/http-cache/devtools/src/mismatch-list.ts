import { ChangeDetectionStrategy, Component, computed, inject } from '@angular/core';
import { valueText } from './body-text';
import { formatCount } from './format';
import { Inspector } from './inspector';

/** The hits that `withCacheAudit` found to be wrong, newest first. */
@Component({
  selector: 'http-cache-mismatch-list',
  template: `
    <div class="title-bar">
      <h3>Mismatches</h3>
      <span class="note">{{ count() }}</span>
    </div>
    @if (rows().length) {
      <div class="scroller" role="group" aria-label="Mismatches" tabindex="0">
        <ul>
          @for (row of rows(); track row.address.id) {
            <li>
              <p class="key">{{ row.address.key }}</p>
              <p>
                <code>{{ row.path || 'The body' }}</code> is <del>{{ row.cached }}</del> in the
                cache and <ins>{{ row.actual }}</ins> on the server.
              </p>
              <p class="advice">{{ row.advice }}</p>
            </li>
          }
        </ul>
      </div>
    } @else {
      <p class="nothing">The audit has found no wrong hit.</p>
    }
  `,
  styleUrls: ['./controls.css', './pane.css', './mismatch-list.css'],
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class MismatchList {
  readonly #findings = inject(Inspector).findings;

  protected readonly count = computed(() => formatCount(this.#findings().length));
  protected readonly rows = computed(() =>
    this.#findings().map((finding) => ({
      ...finding,
      cached: valueText(finding.cached),
      actual: valueText(finding.actual),
    })),
  );
}
