import { HttpClient } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import type { Observable } from 'rxjs';
import type { Profile } from './model';

@Injectable({ providedIn: 'root' })
export class Profiles {
  readonly #http = inject(HttpClient);

  list(): Observable<Profile[]> {
    return this.#http.get<Profile[]>('/profiles');
  }

  get(handle: string): Observable<Profile> {
    return this.#http.get<Profile>(urlOf(handle));
  }

  toggleFollow({ handle, isFollowed }: Profile): Observable<unknown> {
    return this.#http.request(isFollowed ? 'DELETE' : 'POST', `${urlOf(handle)}/follow`);
  }
}

function urlOf(handle: string): string {
  return `/profiles/${encodeURIComponent(handle)}`;
}
