import { ChangeDetectionStrategy, Component, computed, effect, input, signal } from '@angular/core';

interface Item {
  readonly name?: string;
  readonly title?: string;
  readonly color?: string;
}

/** A response body at a glance. */
@Component({
  selector: 'app-body-preview',
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    @if (imageUrl(); as url) {
      <img [src]="url" alt="The picture in the response" width="44" height="44" />
    }
    @for (item of items(); track $index) {
      <span>
        @if (item.color) {
          <i [style.background]="item.color"></i>
        }
        {{ item.text }}
      </span>
    }
  `,
  styles: `
    :host {
      display: flex;
      flex-wrap: wrap;
      align-items: center;
      gap: 0 0.8rem;
      color: var(--muted);
    }
    i {
      display: inline-block;
      width: 0.55rem;
      height: 0.55rem;
      border-radius: 50%;
    }
    img {
      margin-block: -0.5rem;
    }
  `,
})
export class BodyPreview {
  readonly body = input.required<unknown>();

  protected readonly imageUrl = signal<string | null>(null);
  protected readonly items = computed(() => [this.body() ?? []].flat().map(summarize));

  constructor() {
    effect((onCleanup) => {
      const body = this.body();
      const url = body instanceof Blob ? URL.createObjectURL(body) : null;
      this.imageUrl.set(url);
      if (url) onCleanup(() => URL.revokeObjectURL(url));
    });
  }
}

function summarize(value: unknown): { text: string; color?: string } {
  if (typeof value === 'string') return { text: value };
  if (value instanceof Blob) return { text: `${value.type}, ${value.size} bytes` };
  const { name, title, color } = value as Item;
  return { text: name ?? title ?? JSON.stringify(value), color };
}
