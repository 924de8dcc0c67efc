import type { HttpRequest } from '@angular/common/http';

export function withoutCredentials(request: HttpRequest<unknown>): HttpRequest<unknown> {
  return request.clone({
    headers: request.headers.delete('Authorization'),
    withCredentials: false,
    credentials: request.credentials === 'include' ? 'same-origin' : undefined,
  });
}
