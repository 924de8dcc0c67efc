import { inject, Injectable } from '@angular/core';
import { ɵTabChannel as TabChannel } from 'ngx-http-cache/storage';
import { Subject } from 'rxjs';
import { OutboxContext } from '../common/outbox-context';

/** The final answer to a write, in a form that can be posted. */
export interface RelayedAnswer {
  readonly id: string;
  /** The URL that was sent, which `beforeReplay` may have changed. */
  readonly sentTo: string | undefined;
  /** Missing from a tab that goes by the status alone. */
  readonly isDelivered?: boolean;
  readonly isError: boolean;
  readonly status: number;
  readonly url: string | undefined;
  readonly headers: Record<string, string[]>;
  readonly body: unknown;
}

/** What tabs tell each other. The database has the truth, so a lost message loses no write. */
@Injectable()
export class OutboxChannel {
  /** The database may have changed. */
  readonly changes = new Subject<void>();
  readonly answers = new Subject<RelayedAnswer>();

  readonly #channel = new TabChannel<{ answer?: RelayedAnswer } | null>(
    inject(OutboxContext).name,
    {
      message: (message) =>
        message?.answer ? this.answers.next(message.answer) : this.changes.next(),
      resumed: () => this.changes.next(),
    },
  );

  announceChange(): void {
    this.#channel.post({});
  }

  relay(answer: RelayedAnswer): void {
    this.#channel.post({ answer });
  }
}
