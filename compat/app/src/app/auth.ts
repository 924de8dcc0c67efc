import type { HttpInterceptorFn } from '@angular/common/http';
import { inject, REQUEST } from '@angular/core';

/** The user that the `user` cookie names, on the server as in the browser. */
export function signedInUser(): string | null {
  const cookies = inject(REQUEST)?.headers.get('cookie') ?? globalThis.document?.cookie ?? '';
  return /\buser=([\w-]+)/.exec(cookies)?.[1] ?? null;
}

export const authInterceptor: HttpInterceptorFn = (request, next) => {
  const user = signedInUser();
  return next(
    user && request.url === '/api/me'
      ? request.clone({ setHeaders: { Authorization: `Bearer ${user}` } })
      : request,
  );
};
