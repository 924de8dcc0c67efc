import {
  HttpErrorResponse,
  HttpHeaders,
  type HttpRequest,
  HttpResponse,
} from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { invalidVerdict, warnOfLoginPage } from '../common/errors';
import { SETTINGS } from '../common/options';
import { OutboxContext } from '../common/outbox-context';
import type { OutboxAnswer } from '../common/outbox-write';
import { resolveUrl } from '../common/url';
import { idempotencyKeyOf } from '../record/idempotency-key';
import { isRepeat, toOutboxWrite, type Write } from '../record/write';
import { type Answer, type Reply, statusOf, type Verdict, verdictOf } from './answer';
import type { Trace } from './backend-interceptor';

const VERDICTS = /* @__PURE__ */ new Map<unknown, Verdict>([
  ['delivered', 'delivered'],
  ['retry', 'deferred'],
  ['pause', 'unauthorized'],
  ['failed', 'rejected'],
]);

/** A tag that only a document starts with. A fragment, such as a warning that PHP printed, has none. */
const DOCUMENT_START = /^<(!doctype\s+html|html|head|body|meta|title|script)[\s>]/i;
const PREAMBLE = /^(\s|<!--[^]*?-->|<\?xml[^>]*>)+/;
const SNIFFED_LENGTH = 8192;

/** Decides what a reply means for a write: by the app's `classify`, or else by the defaults. */
@Injectable()
export class Judge {
  readonly #context = inject(OutboxContext);
  readonly #classify = inject(SETTINGS).classify;

  /** @param write With the progress that it had before this attempt. */
  judge(write: Write, request: HttpRequest<unknown>, reply: Reply, trace: Trace): Answer {
    const original = originalOf(reply, trace);
    const status = statusOf(original);
    if (!status) {
      return {
        ...reply,
        verdict: isOpaque(original.error, request) ? 'delivered' : verdictOf(status),
      };
    }

    const answer = describe(original, status, trace);
    const verdict = this.#ask(answer, write) ?? byDefault(write, request, reply, answer, trace);
    if (ngDevMode && verdict === 'loginPage') warnOfLoginPage(request.method, request.url);
    if (verdict !== 'delivered' || status < 300) return { ...reply, verdict };
    // An error would make its caller take back a write that has been applied.
    return { verdict, response: new HttpResponse({ ...answer }) };
  }

  #ask(answer: OutboxAnswer, write: Write): Verdict | undefined {
    const classify = this.#classify;
    const given = classify && this.#context.ask(() => classify(answer, toOutboxWrite(write)));
    if (given != null && !VERDICTS.has(given)) this.#context.report(invalidVerdict());
    return VERDICTS.get(given);
  }
}

/** The backend's own error, unless an interceptor has made a response of it, or another status. */
function originalOf(reply: Reply, { failure }: Trace): Reply {
  const original = { error: failure };
  const status = statusOf(reply);
  const isReworded = !reply.response && (status === undefined || status === statusOf(original));
  return failure && isReworded ? original : reply;
}

function byDefault(
  { progress }: Write,
  request: HttpRequest<unknown>,
  reply: Reply,
  answer: OutboxAnswer,
  { failure }: Trace,
): Verdict {
  const { status, redirected } = answer;
  const verdict = verdictOf(status);
  if (verdict !== 'delivered' && verdict !== 'rejected') return verdict;

  const wantedJson = verdict === 'delivered' && request.responseType === 'json';
  if ((redirected || wantedJson) && isHtmlDocument(reply, answer)) return 'loginPage';
  // The backend had a response, so this error is an interceptor's refusal and no parse error.
  if (verdict === 'delivered' && !reply.response && !failure) return 'rejected';
  if (!isRepeat(progress)) return verdict;
  // The Idempotency-Key draft has a server answer 409 while the first attempt is still running.
  if (status === 409 && idempotencyKeyOf(request)) return 'deferred';
  return request.method === 'DELETE' && (status === 404 || status === 410) ? 'delivered' : verdict;
}

function isHtmlDocument({ response }: Reply, { headers, body, redirected }: OutboxAnswer): boolean {
  const isLabelled = /html/i.test(`${headers.get('Content-Type')}`);
  // Without a text to look at, the label has to do.
  if (body instanceof Blob || body instanceof ArrayBuffer || body instanceof Error)
    return isLabelled;
  if (typeof body !== 'string') return false;

  const start = body.slice(0, SNIFFED_LENGTH).replace(PREAMBLE, '');
  if (redirected && isLabelled && start.startsWith('<')) return true;
  // A JSON string that holds a document has parsed, and is what was asked for.
  return DOCUMENT_START.test(start) && (!response || isLabelled || redirected);
}

/** The answer to `redirect: 'manual'` or `mode: 'no-cors'` is hidden behind status 0. */
function isOpaque(error: unknown, { redirect, mode }: HttpRequest<unknown>): boolean {
  if (!(error instanceof HttpErrorResponse)) return false;
  if (Object.hasOwn(error, 'responseType')) return !!error.responseType?.startsWith('opaque');
  // Before Angular 21, only the lack of a cause tells it from a network error.
  return error.error === null && (redirect === 'manual' || mode === 'no-cors');
}

function describe({ response, error }: Reply, status: number, trace: Trace): OutboxAnswer {
  const failure = error as Partial<HttpErrorResponse>;
  const { headers, url, redirected } = response ?? failure;
  // XHR puts the text of a 2xx that does not parse beside the cause.
  const unparsed = trace.unparsed ?? (status < 300 ? failure?.error?.text : undefined);
  return {
    status,
    headers: headers instanceof HttpHeaders ? headers : new HttpHeaders(),
    body: response ? response.body : (unparsed ?? failure.error),
    url: url ?? trace.url,
    // XHR does not tell of a redirect, nor does the fetch backend in a parse error.
    redirected: redirected ?? (!!url && resolveUrl(url)?.href !== resolveUrl(trace.url)?.href),
  };
}
