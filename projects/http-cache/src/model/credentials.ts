import type { HttpHeaders, HttpRequest, HttpResponse } from '@angular/common/http';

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

/**
 * The names under which servers send a login token. Not any `token`, which is as often the cursor
 * of a page, as in `X-Next-Page-Token`.
 */
const LOGIN_TOKEN =
  /authorization|jwt|api[-_]?key|(secret|^(x-)?auth)$|(^(x-)?|(access|api|auth\w*|bearer|[cx]srf|\bid|login|new\w*|private|refresh\w*|security|session|user)[-_]?)token$/i;

/** The response without the headers that carry a login token; the same object if it has none. */
export function withoutLoginTokens(response: HttpResponse<unknown>): HttpResponse<unknown> {
  let { headers } = response;
  for (const name of headers.keys()) if (LOGIN_TOKEN.test(name)) headers = headers.delete(name);
  return headers === response.headers ? response : response.clone({ headers });
}

/** A shorter credential may turn up in a body by chance, so it counts only under a telling name. */
const DISTINCTIVE_LENGTH = 8;

/** The credentials that a request sends, without a scheme such as `Bearer`. */
export function secretsOf({ headers }: HttpRequest<unknown>): string[] {
  return headers
    .keys()
    .filter((name) => LOGIN_TOKEN.test(name))
    .flatMap((name) => headers.getAll(name)!)
    .map((value) => value.trim().split(' ').pop()!)
    .filter(Boolean);
}

/** Whether a body contains one of these credentials. It does not look into bytes. */
export function repeatsCredential(body: unknown, secrets: readonly string[]): boolean {
  if (!secrets.length) return false;

  // A Set's iterator also visits what is added meanwhile, so any depth and any cycle are safe.
  const objects = new Set<object>([{ body }]);
  for (const object of objects) {
    for (const name in object) {
      const value = (object as Record<string, unknown>)[name];
      if (typeof value === 'string') {
        const shows = (secret: string): boolean =>
          value.includes(secret) && (secret.length >= DISTINCTIVE_LENGTH || LOGIN_TOKEN.test(name));
        if (secrets.some(shows)) return true;
      } else if (value && typeof value === 'object' && !ArrayBuffer.isView(value)) {
        objects.add(value);
      }
    }
  }
  return false;
}

const URL_WITH_PASSWORD = /^[a-z]*:?\/\/[^/?#]*@/i;
/** Not any `token`, which is as often the cursor of a page. */
const SECRET_PARAM = /[?&]((access|id|refresh)_?token|client_?secret|password)=/i;

/** Whether a URL holds a credential. */
export function showsCredential(url: string): boolean {
  return URL_WITH_PASSWORD.test(url) || SECRET_PARAM.test(url);
}
