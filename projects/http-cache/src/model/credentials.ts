import type { HttpHeaders, HttpRequest } from '@angular/common/http';

/** The headers that tell who the user is, where no scope does. */
export const LOGIN_HEADERS = ['authorization', 'cookie'];

/** The names of headers that must be taken to hold a credential. */
export const SECRET_HEADER = /authorization|cookie|api-?key|token|secret/i;

export function hasLoginHeader(headers: HttpHeaders): boolean {
  return LOGIN_HEADERS.some((name) => headers.has(name));
}

/** Whether the request asks for cookies to go with it, also to another origin. */
export function sendsCookies({ withCredentials, credentials }: HttpRequest<unknown>): boolean {
  return withCredentials || credentials === 'include';
}

/** Whether the request shows that it is made for a particular user. */
export function hasCredentials(request: HttpRequest<unknown>): boolean {
  return hasLoginHeader(request.headers) || sendsCookies(request);
}
