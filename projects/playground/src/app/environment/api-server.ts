import { HttpBackend, HttpClient } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import {
  catchError,
  fromEvent,
  merge,
  type Observable,
  of,
  startWith,
  Subject,
  switchMap,
} from 'rxjs';

interface ServerSettings {
  readonly latency: number;
  readonly failing: boolean;
}

interface ServerState {
  readonly settings: ServerSettings;
  readonly requestCount: number;
  readonly notModifiedCount: number;
  readonly requests: readonly { method: string; url: string; status: number | string }[];
}

/** The server's own account of what reached it, and its switches. */
@Injectable({ providedIn: 'root' })
export class ApiServer {
  // Straight on the backend: these requests are not part of the show.
  readonly #http = new HttpClient(inject(HttpBackend));
  readonly #refreshes = new Subject<void>();

  /** `undefined` until it has loaded, and `null` while the server cannot be reached. */
  readonly state = toSignal(
    merge(this.#refreshes, fromEvent(window, 'focus')).pipe(
      startWith(undefined),
      switchMap(() => this.#load()),
    ),
  );

  refresh(): void {
    this.#refreshes.next();
  }

  configure(settings: Partial<ServerSettings>): void {
    this.#send(this.#http.patch('/api/control/settings', settings));
  }

  resetCount(): void {
    this.#send(this.#http.delete('/api/control/requests'));
  }

  #load(): Observable<ServerState | null> {
    return this.#http
      .get<ServerState>('/api/control/state', { params: { last: 4 } })
      .pipe(catchError(() => of(null)));
  }

  /** A failure shows in the state that is loaded next. */
  #send(command: Observable<unknown>): void {
    command.subscribe({ complete: () => this.refresh(), error: () => this.refresh() });
  }
}
