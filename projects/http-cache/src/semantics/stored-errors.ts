import { HttpErrorResponse, HttpResponse } from '@angular/common/http';

/** An error in the form that entries hold, if it is the server's answer and not a fault on the way. */
export function errorToResponse(error: unknown): HttpResponse<unknown> | undefined {
  if (!(error instanceof HttpErrorResponse) || error.status < 300) return undefined;
  return new HttpResponse({ ...error, url: error.url ?? undefined, body: error.error as unknown });
}

/** A caller's response as the error that the backend would have given. */
export function responseToError(response: HttpResponse<unknown>): HttpErrorResponse {
  const url = response.url ?? undefined;
  return new HttpErrorResponse({ ...response, url, error: response.body });
}
