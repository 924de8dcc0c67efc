import { type EnvironmentProviders, makeEnvironmentProviders } from '@angular/core';
import { ɵSANDBOX as SANDBOX } from 'ngx-http-cache/storage';
import { MemoryDatabase } from './memory-database';

/**
 * Lets an app's real config run under `HttpTestingController`. Every storage, the outbox and the
 * typed stores live unencrypted in memory and belong to this test, and tabs are silent. A read, and
 * a write with none ahead of it in the outbox, reach the backend at once.
 *
 * @example
 * TestBed.configureTestingModule({
 *   providers: [appConfig.providers, provideHttpClientTesting(), provideHttpCacheTesting()],
 * });
 */
export function provideHttpCacheTesting(): EnvironmentProviders {
  return makeEnvironmentProviders([{ provide: SANDBOX, useFactory: () => new Sandbox() }]);
}

class Sandbox {
  /** They outlive a route's injector, as real ones do. */
  readonly #databases = new Map<string, MemoryDatabase>();

  database(name: string): MemoryDatabase {
    const database = this.#databases.get(name) ?? new MemoryDatabase();
    this.#databases.set(name, database);
    return database;
  }
}
