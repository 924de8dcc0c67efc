import { Injectable, signal } from '@angular/core';

export type User = 'user-a' | 'user-b';

/** What the visitor has chosen. */
@Injectable({ providedIn: 'root' })
export class Settings {
  readonly user = signal<User | null>(null);
  readonly offline = signal(false);
}
