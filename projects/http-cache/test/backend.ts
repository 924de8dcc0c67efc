import {
  HttpBackend,
  HttpErrorResponse,
  type HttpEvent,
  HttpEventType,
  HttpHeaders,
  type HttpRequest,
  HttpResponse,
} from '@angular/common/http';
import { Observable, type Subscriber } from 'rxjs';

export interface ReplyInit {
  status?: number;
  headers?: Record<string, string | string[]>;
  /** Where the browser ended up, after a redirect. */
  url?: string;
  /** Only the fetch backend gives this. */
  redirected?: boolean;
}

/** A request that reached the backend, to be answered by the test. */
export class Call {
  isAborted = false;
  isAnswered = false;

  constructor(
    readonly request: HttpRequest<unknown>,
    readonly subscriber: Subscriber<HttpEvent<unknown>>,
  ) {}

  /** Answers as the real backends do: any status outside 2xx is an error. */
  reply(body: unknown, { status = 200, headers, ...rest }: ReplyInit = {}) {
    this.isAnswered = true;
    const init = {
      status,
      headers: new HttpHeaders(headers),
      url: this.request.urlWithParams,
      ...rest,
    };
    if (status < 200 || status >= 300) {
      this.subscriber.error(new HttpErrorResponse({ ...init, error: body }));
    } else {
      this.subscriber.next(new HttpResponse({ ...init, body }));
      this.subscriber.complete();
    }
  }

  /** Status 0 is a network failure. */
  fail(status = 0) {
    this.reply(null, { status });
  }

  /** A 200 whose body is not the JSON that was asked for. */
  failToParse() {
    this.isAnswered = true;
    this.subscriber.error(new HttpErrorResponse({ status: 200, error: new SyntaxError() }));
  }
}

export class FakeBackend extends HttpBackend {
  readonly calls: Call[] = [];
  /** Answers each call as it arrives. Without it, calls wait for the test. */
  respond?: (call: Call) => void;

  get last() {
    return this.calls.at(-1)!;
  }

  get open() {
    return this.calls.filter((call) => !call.isAnswered && !call.isAborted);
  }

  /** Answers each call at once with its number: 1, 2, 3… */
  count() {
    this.respond = (call) => call.reply(this.calls.length);
    return this;
  }

  handle(request: HttpRequest<unknown>) {
    return new Observable<HttpEvent<unknown>>((subscriber) => {
      const call = new Call(request, subscriber);
      this.calls.push(call);
      subscriber.next({ type: HttpEventType.Sent });
      this.respond?.(call);
      return () => {
        call.isAborted = !call.isAnswered;
      };
    });
  }
}
