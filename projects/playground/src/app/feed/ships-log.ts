import { HttpClient } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { withCache, withInvalidation } from 'ngx-http-cache';
import { map, type Observable, switchMap } from 'rxjs';

export interface LogPage {
  readonly entries: readonly { readonly day: number; readonly text: string }[];
  readonly next: number | null;
}

interface Position {
  readonly day: number;
  readonly nearestPlanet: string;
}

interface Planet {
  readonly name: string;
  readonly kind: string;
}

/** A service that gives Observables, and knows nothing of the views over them. */
@Injectable({ providedIn: 'root' })
export class ShipsLog {
  readonly #http = inject(HttpClient);

  whereabouts(): Observable<{ day: number; planet: Planet }> {
    return this.#http
      .get<Position>('/api/log/position', { context: withCache({ bucket: 'log' }) })
      .pipe(
        switchMap(({ day, nearestPlanet }) =>
          this.#http
            .get<Planet>(`/api/planets/${nearestPlanet}`, { context: withCache() })
            .pipe(map((planet) => ({ day, planet }))),
        ),
      );
  }

  add(text: string): Observable<unknown> {
    return this.#http.post('/api/log', { text }, { context: withInvalidation({ bucket: 'log' }) });
  }
}
