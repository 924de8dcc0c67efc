import { HttpClient } from '@angular/common/http';
import { ChangeDetectionStrategy, Component, computed, inject } from '@angular/core';
import { RouterLink } from '@angular/router';
import { CacheManager, withCache } from 'ngx-http-cache';
import { defer } from 'rxjs';
import { chosenFeatures, reloadWith } from '../environment/features';
import { Settings } from '../environment/settings';
import { type Action, Actions, noting } from '../ui/actions';
import { Choice } from '../ui/choice';
import { Code } from '../ui/code';
import { Example } from '../ui/example';
import { Switch } from '../ui/switch';
import { RawRecords } from './raw-records';
import { ENCRYPTIONS, STORAGES } from './storages';
import { VaultLock } from './vault-lock';

@Component({
  selector: 'app-storage-page',
  imports: [Actions, Choice, Code, Example, RawRecords, RouterLink, Switch, VaultLock],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  templateUrl: './storage-page.html',
  styles: `
    @media (max-width: 30rem) {
      .encryption,
      .encryption app-choice {
        flex: 1;
      }
      .encryption {
        min-width: 100%;
      }
    }
  `,
})
export class StoragePage {
  readonly #http = inject(HttpClient);
  readonly #cache = inject(CacheManager);

  protected readonly storages = STORAGES;
  protected readonly encryptions = ENCRYPTIONS;
  protected readonly features = chosenFeatures();
  protected readonly reloadWith = reloadWith;

  protected readonly storage = inject(Settings).storage;
  protected readonly explanation = computed(() =>
    this.storage() === 'indexedDb'
      ? ENCRYPTIONS.find(({ value }) => value === this.features.encryption)
      : STORAGES.find(({ value }) => value === this.storage()),
  );

  protected readonly actions = computed((): Action[] => {
    const storage = this.storage();
    // A key for each storage, so that switching does not find the entry in memory.
    const url = `/api/planets/neptune?in=${storage}`;
    return [
      {
        label: 'Load Neptune',
        code: `http.get(url, { context: withCache({ storage: '${storage}', bucket: 'giants' }) })`,
        run: () =>
          this.#http.get(url, {
            context: withCache({ storage, bucket: 'giants' }),
            observe: 'response',
          }),
      },
      {
        label: 'Delete bucket',
        code: `await cache.delete({ bucket: 'giants' })`,
        run: noting('Gone from every storage.', () => this.#cache.delete({ bucket: 'giants' })),
      },
      {
        label: 'Clear and reload',
        code: `await cache.clear(); location.reload()`,
        run: () =>
          defer(async () => {
            await this.#cache.clear();
            location.reload();
          }),
      },
    ];
  });
}
