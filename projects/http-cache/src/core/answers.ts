import type { HttpRequest, HttpResponse } from '@angular/common/http';
import { parseUrl, pathOf } from '../model/url';
import type { PageAnswers } from './page-answers';

/** Whether a response is the server's answer to its request, and so may stand for later ones. */
export function isTheAnswer(
  response: HttpResponse<unknown>,
  request: HttpRequest<unknown>,
  pageAnswers: PageAnswers,
): boolean {
  // The answer in a server-rendered page may date from the build, or be a guest's.
  return response.status !== 202 && !isLoginPage(response, request) && !pageAnswers.has(request);
}

/** A redirect that ends in `no-store`, or in HTML at another path, is how a login page arrives. */
function isLoginPage(
  { redirected, url, headers }: HttpResponse<unknown>,
  request: HttpRequest<unknown>,
): boolean {
  if (!redirected && (redirected === false || !url || url === request.urlWithParams)) return false;
  const pathIn = (url: string | null): string => pathOf(parseUrl(url!, 'http://a')?.pathname ?? '');
  // XHR does not tell of a redirect. A longer path may be the base that a relative URL was given.
  const isElsewhere = !pathIn(url).endsWith(pathIn(request.url));
  return (
    ((redirected || isElsewhere) && /no-store/i.test(`${headers.getAll('Cache-Control')}`)) ||
    (isElsewhere && /html/i.test(`${headers.get('Content-Type')}`))
  );
}
