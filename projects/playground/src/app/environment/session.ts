import type { HttpInterceptorFn } from '@angular/common/http';
import { inject, Injectable, untracked } from '@angular/core';
import { CacheManager } from 'ngx-http-cache';
import { Settings, type User } from './settings';

@Injectable({ providedIn: 'root' })
export class Session {
  readonly #cache = inject(CacheManager);
  readonly #user = inject(Settings).user;

  readonly user = this.#user.asReadonly();

  /** The scope keeps users apart. Clearing on sign-out also leaves nothing on the device. */
  switchTo(user: User | null): void {
    this.#user.set(user);
    if (user === null) void this.#cache.clear();
  }
}

/** The `scope` of every cache in the playground. */
export function currentUser(): User | null {
  return inject(Settings).user();
}

export const authInterceptor: HttpInterceptorFn = (request, next) => {
  const user = untracked(currentUser);
  return next(user ? request.clone({ setHeaders: { Authorization: `Bearer ${user}` } }) : request);
};
