import { ChangeDetectionStrategy, Component, computed, input } from '@angular/core';

const COLORS: Record<string, string | undefined> = {
  cache: '--green',
  network: '--blue',
  shared: '--accent',
  stale: '--amber',
  queued: '--amber',
  pending: '--amber',
  revalidated: '--teal',
  error: '--red',
  failed: '--red',
};

export function colorOf(source: string): string {
  return `var(${COLORS[source] ?? '--muted'})`;
}

/** Names where an answer came from, or how a queued write stands. */
@Component({
  selector: 'app-badge',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { '[style.color]': 'color()' },
  template: `{{ source() }}{{ count() > 1 ? ' ×' + count() : '' }}`,
  styles: `
    :host {
      flex: none;
      min-width: 5.25rem;
      padding: 0.125rem 0.5rem;
      border-radius: 1rem;
      background: color-mix(in srgb, currentColor 12%, var(--surface));
      font-size: 0.75rem;
      font-weight: 650;
      text-align: center;
      white-space: nowrap;
    }
  `,
})
export class Badge {
  readonly source = input.required<string>();
  readonly count = input(1);
  protected readonly color = computed(() => colorOf(this.source()));
}
