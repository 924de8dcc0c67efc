import { inject, Injectable } from '@angular/core';
import { SETTINGS } from '../common/options';
import { OutboxContext } from '../common/outbox-context';
import { type NewWrite, Queue } from '../queue/queue';
import { variedOf } from '../record/stored-request';
import { toOutboxWrite, viewOf, type Write } from '../record/write';
import { Targets } from './targets';

/** Finds the pending writes that a new one makes needless, by the option `supersedes`. */
@Injectable()
export class Superseding {
  readonly #context = inject(OutboxContext);
  readonly #queue = inject(Queue);
  readonly #targets = inject(Targets);
  readonly #hook = inject(SETTINGS).supersedes;

  /** Those writes, and the new one with what it takes over from them. */
  plan(write: Write): Pick<NewWrite, 'write' | 'superseded'> {
    const hook = this.#hook;
    if (!hook) return { write, superseded: [] };
    const newer = toOutboxWrite(write);
    const pending = [...this.#queue.of(write.scope)].filter(({ progress }) => !progress.failed);
    // The hook sees no headers, so it would take another tenant's write for an older version.
    const { vary = [] } = this.#context.cache.settings;
    const varied = variedOf(write.request, vary);
    const older = pending.filter(
      (other) =>
        other.id !== write.id &&
        variedOf(other.request, vary) === varied &&
        this.#context.ask(() => hook(newer, viewOf(other))) === true,
    );
    if (!older.length) return { write, superseded: [] };

    let { progress } = write;
    if (progress.reach === 'none' && older.some((other) => other.progress.reach !== 'none')) {
      progress = { ...progress, reach: 'superseded' };
    }
    // It comes to the front of the queue, and must not cut short the wait that the server asked for.
    if (older.length === pending.length && older[0].progress.reach !== 'sending') {
      const { retryAt, isPaused } = older[0].progress;
      progress = { ...progress, retryAt, isPaused };
    }
    return {
      write: older.reduce((all, other) => this.#targets.inherit(all, other), {
        ...write,
        progress,
      }),
      superseded: older.map(({ id }) => id),
    };
  }
}
