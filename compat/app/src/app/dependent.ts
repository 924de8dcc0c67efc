import { computed, type Signal } from '@angular/core';
import type { CachedResource } from 'ngx-http-cache/resource';
import type { Answer } from './answer';

/** From Angular 22 on, the file in compat/angular-22 takes the place of this one. */
export function dependent(view: CachedResource<Answer | undefined>): Signal<string | undefined> {
  return computed(() => view.value()?.text.toUpperCase());
}
