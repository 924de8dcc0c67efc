import type { HttpResponse } from '@angular/common/http';
import {
  cacheInfo,
  type CacheOptions,
  withCache,
  withHttpSemantics,
  withRevalidation,
  withTabSync,
} from 'ngx-http-cache';
import type { Subscription } from 'rxjs';
import { type App, type AppOptions, createApp } from '../app';
import { type Call, FakeBackend } from '../backend';
import { createSite, SESSION, type StorageKind } from '../storages';
import { passTime } from '../time';
import type { BrowserWork } from './browser-work';
import { type EndedWrite, Knowledge } from './knowledge';
import { asPage, type Page } from './page';
import { type Body, Server } from './server';

/** How long after its end a server may still apply a write. */
const LATE_LIMIT = 5000;
/** Time passes in parts, so that no work that a timer begins can outlast a storage's time limit. */
const TICK = 800;
const RELOAD_TIME = 20;

export interface SetUp {
  /** With none, the tabs share their memory. */
  storage?: StorageKind;
  hasSemantics: boolean;
  /** Whether one tab fetches for all. Without a storage it always does. */
  hasTabSync: boolean;
  ttl: number;
}

export interface Tab {
  name: string;
  app: Page;
  knows: Knowledge;
}

export interface Read {
  tab: Tab;
  url: string;
  subscription?: Subscription;
  /** A GET for its URL has failed in its tab since it began. */
  sawFailure: boolean;
  /** Its entry may have been deleted since it began. */
  sawDeletion: boolean;
  /** A later `'network-only'` read has the only reply that will be stored. */
  isOvertaken?: boolean;
}

export interface Write extends EndedWrite {
  tab: Tab;
  name: string;
  urls: string[];
  call: Call;
  subscription: Subscription;
  /** For one that has ended and is yet to be applied, the last moment for that. */
  applyBy?: number;
}

/** A status, or what else becomes of a write. */
export type Ending = number | 'unparsable' | 'unsubscribed';

/** One browser and one server. It checks each read against what the read's tab knew at its start. */
export class World {
  readonly tabs: Tab[];
  readonly reads = new Set<Read>();
  readonly openWrites = new Set<Write>();
  readonly lateWrites = new Set<Write>();
  readonly history: string[] = [];
  readonly violations: string[] = [];
  /** The source of each answer, or `'outdated'` for an old one that stood in for the network. */
  readonly answers: string[] = [];
  isOnline = true;

  readonly #server: Server;
  readonly #open: (options: AppOptions) => App;
  /** The URLs whose deletion has yet to reach every tab and storage. */
  readonly #deleting = new Set<string>();

  constructor(
    private readonly setUp: SetUp,
    private readonly work: BrowserWork,
  ) {
    const { storage, ttl } = setUp;
    this.#server = new Server(ttl);
    const namespace = `model-${crypto.randomUUID()}`;
    const site = storage && createSite(storage, { namespace });
    this.#open = (options) => {
      const config = { namespace, ttl, staleIfError: true };
      return (site?.open ?? createApp)({ ...options, config });
    };
    // Two apps in one window would share the `sessionStorage` that two tabs do not.
    this.tabs = (storage === SESSION ? ['A'] : ['A', 'B']).map((name) => ({
      name,
      app: this.#openPage(),
      knows: new Knowledge(),
    }));
  }

  get openGets() {
    return this.tabs.flatMap((tab) =>
      tab.app.backend.open
        .filter(({ request }) => request.method === 'GET')
        .map((call) => ({ tab, call })),
    );
  }

  read(tab: Tab, url: string, options: CacheOptions) {
    const name = `${tab.name} reads ${url} ${JSON.stringify(options)}`;
    const start = this.history.push(name);
    const { knows } = tab;
    const read: Read = { tab, url, sawFailure: false, sawDeletion: this.#deleting.has(url) };
    const oldest = knows.oldestAllowed(url, { countsLate: true });
    // Nothing tells a flight that the server has applied a late write behind it.
    const oldestShared = knows.oldestAllowed(url, { countsLate: false });
    const isOwed = knows.held.has(url) && options.policy !== 'network-only';
    const violate = (text: string) => this.violations.push(`${start}: ${name}, and ${text}`);

    const next = (response: HttpResponse<Body>) => {
      const { source } = cacheInfo(response);
      const { version, url: answeredUrl } = response.body!;
      const isOld = version < (source === 'shared' ? oldestShared : oldest);
      const mayBeOld = source === 'stale' && (read.sawFailure || options.policy === 'cache-only');
      if (answeredUrl !== url) violate(`gets ${answeredUrl}`);
      if (isOld && !mayBeOld) violate(`gets version ${version} from '${source}', not ${oldest}`);
      const isReply = source === 'network' || source === 'revalidated';
      if (isReply && !read.sawDeletion && !read.isOvertaken) knows.held.add(url);
      this.answers.push(isOld ? 'outdated' : source);
      this.history.push(`  read ${start} gets version ${version} from '${source}'`);
    };
    const error = ({ status }: { status: number }) => {
      if (isOwed && !read.sawDeletion) violate(`gets the error ${status}, not its entry`);
      if (!read.sawFailure && options.policy !== 'cache-only') violate('fails for no reason');
    };
    if (options.policy === 'network-only')
      for (const earlier of this.#readsOf(tab, url)) earlier.isOvertaken = true;
    this.reads.add(read);
    read.subscription = tab.app.http
      .get<Body>(url, { context: withCache(options), observe: 'response' })
      .subscribe({ next, error });
    read.subscription.add(() => this.reads.delete(read));
  }

  leave(read: Read) {
    this.history.push(`${read.tab.name} leaves a read of ${read.url}`);
    read.subscription!.unsubscribe();
  }

  /** The status is that of a failure. Offline, every GET fails. */
  answerGet(tab: Tab, call: Call, how: 'as on arrival' | 'as of now' | number) {
    const { url } = call.request;
    if (!this.isOnline) how = 0;
    this.history.push(`${tab.name}'s GET ${url} is answered ${how}`);
    if (typeof how === 'string') return this.#server.answer(call, how === 'as on arrival');
    for (const read of this.#readsOf(tab, url)) read.sawFailure = true;
    call.fail(how);
  }

  /** `urls` are what the write will change, whatever its own URL. */
  write(tab: Tab, method: string, url: string, urls: string[]) {
    const name = `${tab.name}'s ${method} ${url} (changes ${urls.join(' ')})`;
    this.history.push(`${name} leaves`);
    const subscription = tab.app.http.request(method, url).subscribe({ error: () => undefined });
    this.openWrites.add({ tab, name, urls, subscription, call: tab.app.backend.last });
  }

  apply(write: Write) {
    if (write.change) return;
    write.isLate = this.lateWrites.delete(write);
    write.change = this.#server.apply(write.urls);
    this.history.push(`${write.name} is applied as version ${write.change.version}`);
  }

  /** `appliedWithin` lets the server apply a write of unknown outcome in that time. */
  endWrite(write: Write, ending: Ending, appliedWithin?: number) {
    if (!this.isOnline && ending !== 'unsubscribed') ending = 0;
    // A server does not refuse what it has done.
    if (ending === 422 && write.change) ending = 200;
    // A conflict stands for another's write, of which the app thereby learns.
    const isCertain = [200, 404, 409, 412].includes(ending as number);
    if (isCertain) this.apply(write);
    const { method, url } = write.call.request;
    if (ending === 200 && method === 'DELETE') this.#allowDeletion(url);

    this.history.push(`${write.name} ends: ${ending}`);
    this.#noteEnd(write, ending === 422 ? undefined : appliedWithin);
    if (ending === 'unsubscribed') write.subscription.unsubscribe();
    else if (ending === 'unparsable') write.call.failToParse();
    else write.call.reply(null, { status: ending });
  }

  /** The page goes with its requests unanswered, and a new one starts at once. */
  async reload(tab: Tab, appliedWithin?: number) {
    this.history.push(`${tab.name} reloads`);
    tab.app.close();
    for (const read of this.reads) if (read.tab === tab) read.subscription!.unsubscribe();
    for (const write of this.openWrites) if (write.tab === tab) this.#noteEnd(write, appliedWithin);
    // With no storage, nothing can tell the next page of a write. So the server and the other tab
    // must have dealt with each while that page loads.
    if (!this.setUp.storage) {
      for (const write of this.lateWrites) this.apply(write);
      await this.work.done();
    }
    tab.knows.held = new Set(tab.knows.stored);
    // No page loads within the millisecond in which the one before it closed.
    this.#pass(RELOAD_TIME);
    tab.app = this.#openPage();
  }

  /** Lets the storage finish its work, and the tabs hear of each other's. */
  async settle() {
    this.history.push('storages and messages catch up');
    const held = this.tabs.flatMap(({ knows }) => [...knows.held]);
    await this.work.done();

    const ended = this.tabs.flatMap(({ knows }) => [...knows.ended]);
    for (const { knows } of this.tabs) {
      for (const write of ended) knows.ended.add(write);
      for (const url of this.setUp.storage ? held : []) {
        knows.held.add(url);
        knows.stored.add(url);
      }
    }
    this.#deleting.clear();
  }

  async wait(time: number) {
    await this.settle();
    this.history.push(`${time} ms pass`);
    for (let left = time; left > 0; left -= TICK) {
      this.#pass(Math.min(left, TICK));
      await this.work.done();
    }
  }

  /** Answers all that is open, after which no read may be left waiting. */
  async finish() {
    for (let round = 0; round < 10 && this.reads.size; round++) {
      for (const { tab, call } of this.openGets) this.answerGet(tab, call, 'as of now');
      await (round ? this.wait(LATE_LIMIT) : this.settle());
    }
    for (const { tab, url } of this.reads) this.violations.push(`${tab.name} waits for ${url}`);
  }

  destroy() {
    for (const { app } of this.tabs) app.destroy();
    for (const read of this.reads) read.subscription!.unsubscribe();
  }

  #pass(time: number) {
    for (const write of this.lateWrites) if (write.applyBy! <= Date.now() + time) this.apply(write);
    passTime(time);
  }

  #readsOf(tab: Tab, url: string) {
    return [...this.reads].filter((read) => read.tab === tab && read.url === url);
  }

  #noteEnd(write: Write, appliedWithin: number | undefined) {
    this.openWrites.delete(write);
    write.tab.knows.ended.add(write);
    if (write.change || appliedWithin === undefined) return;
    write.applyBy = Date.now() + appliedWithin;
    this.lateWrites.add(write);
  }

  #allowDeletion(url: string) {
    this.#deleting.add(url);
    for (const { knows } of this.tabs) knows.release(url);
    for (const read of this.reads) read.sawDeletion ||= read.url === url;
  }

  #openPage() {
    const { storage, hasSemantics, hasTabSync } = this.setUp;
    const backend = new FakeBackend();
    backend.respond = (call) => this.#server.receive(call);
    const features = [
      ...(hasTabSync || !storage ? [withTabSync()] : []),
      ...(hasSemantics ? [withHttpSemantics()] : []),
      withRevalidation(),
    ];
    return asPage(() => this.#open({ backend, features }));
  }
}
