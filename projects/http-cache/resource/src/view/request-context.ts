import type { Signal } from '@angular/core';
import { failedDependency } from './errors';
import type { ViewState } from './view-state';

/** A resource of Angular's in any version, or one of this package. */
interface Dependency<T> {
  readonly value: Signal<T>;
  readonly status: Signal<unknown>;
  readonly error: Signal<unknown>;
  readonly isLoading: Signal<boolean>;
}

/** What a request function is given. It has the shape of Angular 22's `ResourceParamsContext`. */
export interface RequestContext {
  /** The value of another resource. Until there is one, this resource has the status of that. */
  readonly chain: <T>(resource: Dependency<T>) => T;
}

/** Thrown out of a request function, like Angular 22's `ResourceParamsStatus`. */
const NO_REQUEST = { IDLE: {}, LOADING: {} };

export const REQUEST_CONTEXT: RequestContext = {
  chain(resource) {
    if (resource.isLoading()) throw NO_REQUEST.LOADING;
    // In Angular 19 a status is a number.
    const status = resource.status();
    if (status === 'idle' || status === 0) throw NO_REQUEST.IDLE;
    if (status === 'error' || status === 1) throw failedDependency(resource, resource.error());
    return resource.value();
  },
};

/** The state of a resource whose request function has thrown this. */
export function stateAfter(error: unknown): ViewState<never> {
  // Angular's class is known by its members, since the versions before 22 have none to import.
  const { IDLE, LOADING } =
    error instanceof Error ? (error.constructor as Partial<typeof NO_REQUEST>) : NO_REQUEST;
  if (error === IDLE) return {};
  return error === LOADING ? { task: 'load' } : { failure: { error } };
}
