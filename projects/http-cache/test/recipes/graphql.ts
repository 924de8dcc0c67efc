import type { HttpRequest } from '@angular/common/http';
import type { CacheRule } from 'ngx-http-cache';

function isQuery({ url, body }: HttpRequest<unknown>): boolean {
  const { query } = Object(body);
  return url.endsWith('/graphql') && typeof query === 'string' && !/\bmutation\b/.test(query);
}

/** GraphQL reports errors with status 200, and those must not be cached. */
function hasNoErrors(body: unknown): body is object {
  return !Object(body).errors;
}

export const graphQl: CacheRule = { method: 'POST', match: isQuery, schema: hasNoErrors };
