import { type CacheFeature, type CacheOptions, withCache } from 'ngx-http-cache';
import type { Subscription } from 'rxjs';
import { type App, createApp } from './app';
import { type Call, FakeBackend } from './backend';

export const URLS = ['/a', '/a?page=2', '/b'];
export const TTL = 1000;

/** What the server puts in a reply, so that every answer can be traced to its request. */
interface Provenance {
  url: string;
  language: string;
  user: string;
  /** The number of the call. */
  call: number;
}

export interface Ask {
  url: string;
  language: string;
  policy: CacheOptions['policy'];
}

interface Caller {
  subscription?: Subscription;
  hasEnded: boolean;
}

/**
 * An app, and an account of what each of its callers may be told. It knows the guarantees and
 * nothing of how the cache keeps them.
 */
export class Model {
  readonly violations: string[] = [];
  readonly backend = new FakeBackend();
  readonly callers: Caller[] = [];
  user = 'u1';
  app!: App;
  /** By URL, the first call that is not from before an invalidation. */
  readonly #validFrom = new Map<string, number>();
  /** By identity, the newest call whose reply the cache must have stored. */
  readonly #newest = new Map<string, number>();
  /** The replies that only the callers who were waiting for them may be given. */
  readonly #unstorable = new Set<number>();
  /** The calls that left while someone else was signed in, and so with that user's cookies. */
  readonly #leftAsAnother = new Set<number>();
  readonly #forced: string[] = [];
  readonly #repliedAt = new Map<number, number>();
  readonly #namespace = `model-${Math.random()}`;

  constructor(private readonly features: CacheFeature[] = []) {
    this.backend.respond = (sent) => {
      const { user, call } = this.#provenance(sent);
      if (user === this.user) return;
      this.#leftAsAnother.add(call);
      this.#unstorable.add(call);
    };
    this.start();
  }

  start() {
    const config = { scope: () => this.user, ttl: TTL, maxEntries: 4, namespace: this.#namespace };
    this.app = createApp({ config, features: this.features, backend: this.backend });
  }

  /** As a reload does. Whether a pending write became durable is open, so "newest" starts afresh. */
  stop() {
    for (const caller of this.callers) this.leave(caller);
    this.app.destroy();
    this.#newest.clear();
  }

  ask({ url, language, policy }: Ask) {
    const { user } = this;
    const oldest = Math.max(
      this.#validFrom.get(url) ?? 0,
      this.#newest.get(identity({ url, language, user })) ?? 0,
      policy === 'network-only' ? this.backend.calls.length : 0,
    );
    if (policy === 'network-only') this.#forced.push(identity({ url, language, user }));
    const unstorable = new Set(this.#unstorable);
    const askedAt = Date.now();
    const caller: Caller = { hasEnded: false };
    this.callers.push(caller);

    const context = withCache({ policy, bucket: bucketOf(url) });
    const headers = { 'Accept-Language': language, 'X-User': user };
    caller.subscription = this.app.http.get<Provenance>(url, { context, headers }).subscribe({
      next: (body) => {
        this.#expect(body.url === url && body.language === language, "another request's answer");
        this.#expect(body.user === user, "another user's answer");
        this.#expect(!unstorable.has(body.call), 'a request or reply made under another user');
        this.#expect(body.call >= oldest, 'an answer from before an invalidation or a newer reply');
        const age = askedAt - this.#repliedAt.get(body.call)!;
        this.#expect(policy !== 'cache-first' || age < TTL, 'a stale answer');
        body.url = 'changed by its caller';
      },
      error: () => (caller.hasEnded = true),
      complete: () => (caller.hasEnded = true),
    });
  }

  leave(caller: Caller) {
    caller.subscription?.unsubscribe();
    caller.hasEnded = true;
  }

  reply(call: Call) {
    const body = this.#provenance(call);
    const isLatest = !this.backend.calls
      .slice(body.call + 1)
      .some((later) => identity(this.#provenance(later)) === identity(body));
    this.#repliedAt.set(body.call, Date.now());
    if (body.user !== this.user) this.#unstorable.add(body.call);
    if (isLatest && !this.#unstorable.has(body.call)) this.#newest.set(identity(body), body.call);
    call.reply(body);
  }

  /** Call it as the URLs are invalidated. */
  outdate(urls: string[]) {
    for (const url of urls) this.#validFrom.set(url, this.backend.calls.length);
  }

  /** Since the last invalidation, identical requests have one flight, and one more if forced. */
  checkSharing() {
    const flights = this.backend.open
      .map((call) => this.#provenance(call))
      .filter(({ url, call }) => call >= (this.#validFrom.get(url) ?? 0))
      .filter(({ call }) => !this.#leftAsAnother.has(call))
      .map(identity);
    for (const id of flights) {
      const count = (ids: string[]) => ids.filter((other) => other === id).length;
      this.#expect(count(flights) <= 1 + count(this.#forced), 'two flights for one request');
    }
  }

  #provenance(call: Call): Provenance {
    const { urlWithParams: url, headers } = call.request;
    const [language, user] = [headers.get('Accept-Language')!, headers.get('X-User')!];
    return { url, language, user, call: this.backend.calls.indexOf(call) };
  }

  #expect(condition: boolean, violation: string) {
    if (!condition) this.violations.push(violation);
  }
}

export function bucketOf(url: string) {
  return url.slice(1, 2);
}

function identity({ url, language, user }: Omit<Provenance, 'call'>) {
  return `${url} ${language} ${user}`;
}
