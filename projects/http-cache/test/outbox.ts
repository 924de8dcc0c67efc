import type { HttpContext, HttpInterceptorFn } from '@angular/common/http';
import { createStore, entries, promisifyRequest, type UseStore } from 'idb-keyval';
import { cacheInterceptor, ɵcore as core } from 'ngx-http-cache';
import {
  Outbox,
  type OutboxOptions,
  type OutboxResult,
  viaOutbox,
  withOutbox,
} from 'ngx-http-cache/offline';
import { type AppOptions, createApp } from './app';
import { type Call, FakeBackend } from './backend';
import { afterThisSpec } from './storage-tools';
import { passTime, until } from './time';
import { watch } from './watch';

/** A backoff that no spec outlasts, so that only the spec itself causes another attempt. */
export const NEVER = 3_600_000;

export interface TabOptions extends Omit<AppOptions, 'interceptors'> {
  outbox?: OutboxOptions;
  before?: HttpInterceptorFn[];
  after?: HttpInterceptorFn[];
}

interface WriteOptions {
  method?: string;
  url?: string;
  context?: HttpContext;
  headers?: Record<string, string>;
  params?: Record<string, string>;
  withCredentials?: boolean;
  keepalive?: boolean;
  redirect?: RequestRedirect;
  mode?: RequestMode;
  timeout?: number;
}

export type Tab = ReturnType<Origin['open']>;

/** One outbox database and one server. Each `open` is a tab on it, or the page after a reload. */
export class Origin {
  readonly namespace = `spec-${crypto.randomUUID()}`;
  readonly database = `${this.namespace}:outbox`;
  readonly backend = new FakeBackend();
  /** The requests that were answered 201, in order. */
  readonly applied: Call['request'][] = [];

  constructor() {
    this.goOnline();
  }

  get appliedBodies() {
    return this.applied.map(({ body }) => body);
  }

  goOnline() {
    this.backend.respond = (call) => this.accept(call);
  }

  goOffline() {
    this.answerWith(0);
  }

  answerWith(status: number, headers?: Record<string, string>) {
    this.backend.respond = (call) => call.reply({ status }, { status, headers });
  }

  /** Leaves requests for the spec to answer. */
  holdRequests() {
    this.backend.respond = undefined;
  }

  accept(call: Call) {
    const id = call.request.method === 'GET' ? 0 : this.applied.push(call.request);
    call.reply({ id }, { status: id ? 201 : 200 });
  }

  async nextCall() {
    await until(() => this.backend.open.length);
    return this.backend.open[0];
  }

  open({ outbox: options, before = [], after = [], config, ...rest }: TabOptions = {}) {
    const app = createApp({
      backend: this.backend,
      ...rest,
      config: { namespace: this.namespace, ...config },
      features: [withOutbox({ retryDelay: NEVER, ...options }), ...(rest.features ?? [])],
      interceptors: [...before, cacheInterceptor, ...after],
    });
    const outbox = app.injector.get(Outbox);
    const results: OutboxResult[] = [];
    outbox.results.subscribe((result) => results.push(result));

    const start = (
      body: unknown,
      { method = 'POST', url = '/todos', ...more }: WriteOptions = {},
    ) => {
      const fates: string[] = [];
      const onOutbox = (fate) => {
        core.marksOf(more.context).onOutbox?.(fate);
        fate.subscribe({ next: (it) => fates.push(it), complete: () => fates.push('complete') });
      };
      const caller = watch(
        app.http.request<unknown>(method, url, {
          ...more,
          body,
          context: viaOutbox(core.withMarks(more.context, { onOutbox })),
          observe: 'response',
        }),
      );
      return Object.assign(caller, { fates });
    };
    return {
      ...app,
      outbox,
      results,
      /** Starts a write, and records what its caller hears. */
      start,
      /** Makes a write, and waits until its caller has an answer. */
      write: (...args: Parameters<typeof start>) => answered(start(...args)),
      pending: () => outbox.pending().map(({ body }) => body),
      failed: () => outbox.failed().map(({ body }) => body),
      errorCodes: () => app.errors().map(codeOf),
    };
  }

  /**
   * Lets time pass for the rest of the spec. Each step waits for the database, so however slow
   * that is, it never seems silent.
   */
  keepTimePassing({ step = 50, movesDate = true } = {}) {
    let isOver = false;
    const passing = (async () => {
      for (await this.records(); !isOver; await this.records()) passTime(step, { movesDate });
    })();
    afterThisSpec(() => {
      isOver = true;
      return passing;
    });
  }

  /** Works on the database as something outside the library would. */
  async raw<T>(work: (store: UseStore) => Promise<T>) {
    const store = createStore(this.database, 'records');
    try {
      return await work(store);
    } finally {
      await store('readonly', ({ transaction }) => transaction.db.close());
    }
  }

  /** Has a tab queue writes while offline, and closes it. */
  async queueEarlier(
    options: TabOptions,
    ...writes: [body: unknown, options?: WriteOptions][]
  ): Promise<void> {
    const { respond } = this.backend;
    this.goOffline();
    const tab = this.open(options);
    for (const write of writes) await tab.write(...write);
    tab.destroy();
    this.backend.respond = respond;
  }

  /** The stored writes and attachments, by key. */
  async records() {
    const all = await this.raw((store) => entries<string, unknown>(store));
    return all.filter(([key]) => /^(write|attachment):/.test(`${key}`));
  }
}

export async function answered<T extends { isComplete: boolean; error: unknown }>(caller: T) {
  await until(() => caller.isComplete || caller.error);
  return caller;
}

/** What the outbox has told an optimistic update of the fate of a caller's write. */
export function outcomesOf({ fates }: { fates: string[] }) {
  return fates;
}

/** Keeps a database silent, until the function that it gives is called. */
export async function occupy(database: string) {
  const use = createStore(database, 'records');
  let isBusy = false;
  const done = use('readwrite', async (store) => {
    for (isBusy = true; isBusy;) await promisifyRequest(store.get(0));
    store.transaction.db.close();
  });
  await until(() => isBusy);
  return () => {
    isBusy = false;
    return done;
  };
}

export function codeOf(error: unknown) {
  return (error as { code?: number } | undefined)?.code;
}

/** Takes Web Locks away for the rest of the spec, as on a plain HTTP origin. */
export function withoutWebLocks() {
  spyOnProperty(Navigator.prototype, 'locks').and.returnValue(undefined as never);
}
