import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { Settings } from '../../environment/settings';
import { Traffic } from '../../monitor/traffic';
import { Choice, type Option } from '../../ui/choice';
import { Shell } from '../../ui/shell';
import { Switch } from '../../ui/switch';
import { type Choices, currentChoices, restartWith } from './choices';

const HINTS: Record<Choices['cache'], string> = {
  none: 'The blog has no cache, so every screen waits for the server.',
  plain:
    'Without withRevalidation(), a like leaves the lists as they were. The audit finds such screens.',
  revalidation:
    'With withRevalidation(), each write outdates everything. The screens are right, and stay readable offline.',
  rules: 'Four rules say what each kind of write affects, so more screens come from the cache.',
};

/** The blog, beside the choice of its cache and the traffic that results. */
@Component({
  selector: 'app-root',
  imports: [Choice, Shell, Switch, Traffic],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <app-shell [otherApp]="{ href: '.', title: 'Examples' }">
      <section class="card" aria-label="Cache">
        <h2>Cache</h2>
        <app-choice
          label="Cache"
          [options]="caches"
          [value]="choices.cache"
          (valueChange)="restartWith({ cache: $event })"
        />
        <p class="hint">{{ hint }}</p>
        <div class="row spread">
          <app-switch [on]="choices.audit" (onChange)="restartWith({ audit: $event })"
            >Audit</app-switch
          >
          <app-switch [(on)]="settings.offline">Offline</app-switch>
        </div>
      </section>
      <app-traffic />
    </app-shell>
  `,
})
export class BlogApp {
  protected readonly settings = inject(Settings);
  protected readonly choices = currentChoices();
  protected readonly hint = HINTS[this.choices.cache];
  protected readonly restartWith = restartWith;

  protected readonly caches: Option<Choices['cache']>[] = [
    { label: 'None', value: 'none' },
    { label: 'Plain', value: 'plain' },
    { label: 'Revalidation', value: 'revalidation' },
    { label: 'Rules', value: 'rules' },
  ];
}
