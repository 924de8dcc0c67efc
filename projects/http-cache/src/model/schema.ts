import { ɵisPromise as isPromise } from 'ngx-http-cache/storage';
import { schemaMismatch } from './errors';
import type { MaybePromise } from './storage-types';

interface Verdict {
  readonly issues?: unknown;
}

/** A Standard Schema (zod, valibot, ArkType…) or a type guard. */
export type CacheSchema =
  | { readonly '~standard': { readonly validate: (value: unknown) => Verdict | Promise<Verdict> } }
  | ((body: unknown) => boolean);

/** The error to report if the body fails the schema, or if the schema itself throws. */
export function checkSchema(schema: CacheSchema, body: unknown): MaybePromise<Error | undefined> {
  const judge = (verdict: Verdict | boolean): Error | undefined =>
    !verdict || (verdict as Verdict).issues
      ? schemaMismatch((verdict as Verdict | undefined)?.issues)
      : undefined;
  try {
    const verdict = '~standard' in schema ? schema['~standard'].validate(body) : schema(body);
    return isPromise(verdict) ? verdict.then(judge, schemaMismatch) : judge(verdict);
  } catch (error) {
    return schemaMismatch(error);
  }
}
