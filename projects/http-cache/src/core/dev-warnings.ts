import type { HttpRequest, HttpResponse } from '@angular/common/http';
import { afterBase } from '../model/base-url';
import { SECRET_HEADER } from '../model/credentials';
import { warn } from '../model/errors';
import type { HttpEvents } from '../model/options';
import { parseUrl, pathOf } from '../model/url';
import type { EndedWrite, WriteTargets } from '../model/write';
import type { Extension, Joining, Read } from './extension';

const MAX_REMEMBERED = 1000;
/** As in `/posts/7`. Such a start of a URL is a record that the rest belongs to, and no base. */
const RECORD_ID = /s\/(\d+|[\da-f-]{16,})(\/|$)/i;

/** Development only: the extension that warns of set-ups that give wrong answers, once for each. */
export class DevWarnings implements Partial<Extension> {
  readonly #warned = new Set<string>();
  /** By id, the last request that went to the network. */
  readonly #sent = new Map<string, HttpRequest<unknown>>();
  #hasRuleMatched = false;

  constructor(
    private readonly next: Extension,
    private readonly baseUrl: string | undefined,
  ) {}

  /** @param subject Tells this warning from others with its code. */
  #once(code: number, subject: string, text: string): void {
    if (this.#warned.has(code + subject)) return;
    this.#warned.add(code + subject);
    warn(code, text);
  }

  send(read: Read, request: HttpRequest<unknown>): HttpEvents {
    if (this.#sent.size >= MAX_REMEMBERED) this.#sent.clear();
    this.#sent.set(read.address.id, read.request);
    if (isGraphQlMutation(request.body)) {
      this.#once(
        108,
        '',
        `A GraphQL mutation to ${JSON.stringify(request.url)} is being cached, so a repeat of it ` +
          'will not reach the server. Let the rule or withCache() take only queries.',
      );
    }
    return this.next.send(read, request);
  }

  serve(read: Read, response: HttpResponse<unknown>): HttpEvents {
    // An entry with `varied` has been matched against its `Vary` already.
    this.#compareHeaders(read, read.entry?.varied ? undefined : response);
    return this.next.serve(read, response);
  }

  join(read: Read, joining: Joining): HttpEvents {
    this.#compareHeaders(read);
    return this.next.join(read, joining);
  }

  effectsOf(targets: WriteTargets, write: EndedWrite): WriteTargets {
    const { request, answer } = write;
    const target = parseUrl(request.url, globalThis.document?.baseURI);
    const base = this.baseUrl && parseUrl(this.baseUrl, globalThis.document?.baseURI);
    const isUnderBase = (url: unknown): boolean =>
      !!base && afterBase(`${url}`, pathOf(base.href)) !== undefined;
    if (isUnderBase(answer?.url) && !isUnderBase(target) && !answer?.redirected) {
      this.#once(
        106,
        'order',
        `The write to ${JSON.stringify(request.url)} got its base URL only after the cache had ` +
          'seen it. List cacheInterceptor after the interceptor that adds it.',
      );
    }
    return this.next.effectsOf(targets, write);
  }

  /** A rule that matches shows that the rules are spelled as the requests are. */
  noteRuleMatch(): void {
    this.#hasRuleMatched = true;
  }

  /** @param base A start of the request's URL without which a rule would match it, if there is one. */
  suggestBase(base: string | undefined): void {
    if (base === undefined || this.#hasRuleMatched || RECORD_ID.test(base)) return;
    const fix = `Set \`baseUrl: ${JSON.stringify(base)}\` in provideHttpCache().`;
    this.#once(106, '', `A rule would match a request but for the start of its URL. ${fix}`);
  }

  /** Angular reports this as an error of the request, far from its cause. */
  explainScopeError(error: unknown): void {
    if (!/NG0200|circular dependency/i.test(`${error}`)) return;
    this.#once(
      109,
      '',
      '`scope` injects a service that makes a cached request while it is being created. Keep the ' +
        "user's id in a service that makes no requests, or mark that request `public: true` or " +
        '`cache: false`.',
    );
  }

  #compareHeaders({ request, address }: Read, response?: HttpResponse<unknown>): void {
    const first = this.#sent.get(address.id)?.headers;
    if (!first) return;
    const varied = `${response?.headers.getAll('Vary')}`.toLowerCase().split(/\s*,\s*/);
    for (const spelling of [...first.keys(), ...request.headers.keys()]) {
      const name = spelling.toLowerCase();
      if (`${first.getAll(name)}` === `${request.headers.getAll(name)}`) continue;
      const shared = `Requests for ${JSON.stringify(address.path)} share an answer, but differ in ${spelling}`;
      if (SECRET_HEADER.test(name)) {
        // With a scope, the app has said who the user is, and tokens may change at will.
        if (address.scope !== null) continue;
        this.#once(
          107,
          name,
          `${shared}. If that tells users apart, set \`scope\` in provideHttpCache().`,
        );
      } else if (varied.includes(name)) {
        this.#once(107, name, `${shared}, which the response's Vary names. Add it to \`vary\`.`);
      }
    }
  }
}

function isGraphQlMutation(body: unknown): boolean {
  return [body].flat().some((operation) => {
    const { query = operation } = Object(operation) as { query?: unknown };
    return (
      typeof query === 'string' && /(^|[}"])\s*mutation\b[^{"]*{/.test(query.replace(/#.*/g, ''))
    );
  });
}
