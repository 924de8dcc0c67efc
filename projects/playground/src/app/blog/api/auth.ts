import { HttpClient } from '@angular/common/http';
import { inject, Injectable, signal } from '@angular/core';
import { type Observable, tap } from 'rxjs';
import type { Author } from './model';

const STORAGE_KEY = 'blog-session';

interface Session extends Author {
  readonly token: string;
}

/** Who is signed in to this tab. It outlives a reload. */
@Injectable({ providedIn: 'root' })
export class Auth {
  readonly #http = inject(HttpClient);
  readonly #session = signal<Session | null>(
    JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? 'null'),
  );

  readonly session = this.#session.asReadonly();

  isMe({ handle }: Author): boolean {
    return this.session()?.handle === handle;
  }

  signIn(user: string): Observable<unknown> {
    return this.#http
      .post<Session>('/sessions', { user })
      .pipe(tap((session) => this.#keep(session)));
  }

  signOut(): void {
    this.#keep(null);
  }

  #keep(session: Session | null): void {
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify(session));
    this.#session.set(session);
  }
}
