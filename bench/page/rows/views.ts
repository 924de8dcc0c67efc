import { HttpBackend, HttpClient, HttpResponse } from '@angular/common/http';
import { type Injector } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { QueryClient, QueryObserver } from '@tanstack/query-core';
import { cachedResource } from 'ngx-http-cache/resource';
import { defer, firstValueFrom, of } from 'rxjs';
import { checkBody } from '../app';
import { listOf } from '../bodies';
import { type Contender, timedRow } from '../rounds';
import { check, OURS } from '../row';
import { ours, plain, type Setup } from '../setups';

const URL = '/api/products';
const TANSTACK = 'TanStack query-core';
const list = listOf(1000);
const text = JSON.stringify(list);

/** A live view of the list. */
interface View {
  value(): unknown;
  refresh(): unknown;
}

export const refresh = timedRow({
  title: 'A view of 1,000 rows refreshes, and nothing has changed',
  targets: [{ of: OURS, against: TANSTACK, atMost: 1 }],
  operations: 1,
  rounds: 200,
  contenders: async () => ({
    [OURS]: await refreshing(ours(), (injector) => resourceView(injector, true)),
    [TANSTACK]: await refreshing(plain(), queryView),
    'with `copy: false`': await refreshing(ours(), (injector) => resourceView(injector, false)),
  }),
});

function resourceView(injector: Injector, copy: boolean): View {
  const { value, reload } = cachedResource(() => URL, { injector, copy });
  return { value, refresh: reload };
}

function queryView(injector: Injector): View {
  const http = injector.get(HttpClient);
  const observer = new QueryObserver(new QueryClient(), {
    queryKey: [URL],
    queryFn: () => firstValueFrom(http.get(URL)),
  });
  observer.subscribe(() => undefined);
  return { value: () => observer.getCurrentResult().data, refresh: () => observer.refetch() };
}

/** The backend parses each reply, as a real one does, so that every body is a new one. */
async function refreshing(setup: Setup, open: (injector: Injector) => View): Promise<Contender> {
  let requests = 0;
  const reply = defer(() => {
    requests++;
    return of(new HttpResponse({ body: JSON.parse(text) as unknown }));
  });
  const backend = { provide: HttpBackend, useValue: { handle: () => reply } };
  const view = open(
    (await createApplication({ providers: [...setup.providers(), backend] })).injector,
  );
  await view.refresh();
  const first = view.value();
  checkBody(first, list);
  let latest: unknown;
  return {
    prepare: () => (requests = 0),
    async run() {
      await view.refresh();
      latest = view.value();
    },
    verify() {
      check(requests === 1, `${requests} requests reached the backend, not 1.`);
      check(latest === first, 'The value is another object.');
    },
  };
}
