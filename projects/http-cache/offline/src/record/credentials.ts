import type { HttpRequest } from '@angular/common/http';

export function hasCredentials(request: HttpRequest<unknown>): boolean {
  const { headers, withCredentials, credentials } = request;
  return headers.has('Authorization') || withCredentials || credentials === 'include';
}

export function withoutCredentials(request: HttpRequest<unknown>): HttpRequest<unknown> {
  return request.clone({
    headers: request.headers.delete('Authorization'),
    withCredentials: false,
    credentials: request.credentials === 'include' ? 'same-origin' : undefined,
  });
}
