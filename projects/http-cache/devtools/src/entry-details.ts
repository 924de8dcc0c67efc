import type { HttpResponse } from '@angular/common/http';
import {
  ChangeDetectionStrategy,
  Component,
  computed,
  inject,
  input,
  output,
  resource,
} from '@angular/core';
import type { ɵcore as core } from 'ngx-http-cache';
import { bodyText } from './body-text';
import { formatDuration } from './format';
import { Inspector } from './inspector';

/** One entry's status, headers and body. */
@Component({
  selector: 'http-cache-entry-details',
  template: `
    <div class="title-bar">
      <h3>Response</h3>
      <span class="note">stored {{ age() }} ago</span>
      <button type="button" aria-label="Close the response" (click)="dismiss.emit()">Close</button>
    </div>
    <div class="scroller" role="group" aria-label="Response" tabindex="0">
      <pre class="key">{{ entry().address.key }}</pre>
      @if (text.value(); as text) {
        <pre class="head">{{ text.head }}</pre>
        <pre>{{ text.body }}</pre>
      }
    </div>
  `,
  styleUrls: ['./controls.css', './pane.css', './entry-details.css'],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { '(keydown.escape)': 'dismiss.emit()' },
})
export class EntryDetails {
  readonly entry = input.required<core.EntrySummary>();
  readonly dismiss = output();

  readonly #inspector = inject(Inspector);

  protected readonly age = computed(() =>
    formatDuration(this.#inspector.now() - this.entry().storedAt),
  );

  protected readonly text = resource({
    params: this.entry,
    loader: async ({ params }) => describe(await this.#inspector.responseAt(params.address)),
  });
}

function describe(response: HttpResponse<unknown> | null | undefined): {
  head: string;
  body: string;
} {
  if (response === null) return { head: "A 'stateManagement' mark: it has no body.", body: '' };
  if (!response) return { head: 'The entry could not be loaded from its storage.', body: '' };
  const { status, headers } = response;
  const lines = headers.keys().map((name) => `${name}: ${headers.getAll(name)!.join(', ')}`);
  return { head: [`Status ${status}`, ...lines].join('\n'), body: bodyText(response.body) };
}
