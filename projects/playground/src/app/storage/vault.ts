import { Injectable, signal } from '@angular/core';

/** Holds the passphrase in memory only, so that every reload locks the storage. */
@Injectable({ providedIn: 'root' })
export class Vault {
  readonly passphrase = signal<string | null>(null);
}
