import { ɵisBrowser as isBrowser, ɵwait as wait } from 'ngx-http-cache/storage';
import type { CacheState } from '../core/cache-state';
import type { Task } from '../model/storage-types';
import { UNCERTAIN_TIME } from '../model/write';
import type { RecordDeleter } from './deletion/record-deleter';
import type { RecordStore } from './records/record-store';
import { attempt, ignore, reporting, succeeds } from './records/tasks';
import { type Decision, hasDetails, isClear, LOG_LIMIT, type Removal } from './log/decision';
import { DecisionLog } from './log/decision-log';

/** What a decider needs of a `PersistentCache`. */
interface Storage {
  readonly options: { readonly isShared: boolean; readonly encryption?: unknown };
  readonly records: RecordStore;
  readonly deleter: RecordDeleter;
  readonly report: (error: unknown) => void;
  remove(removal: Removal): Task<boolean>;
  overtakeWrites(removal: Removal): void;
  outdateReads(): void;
}

/**
 * Applies decisions to one storage: through its log where that can hold them, and else to the
 * records at once. Create it in an injection context.
 */
export class Decider {
  /** A server has none. Its renders cannot tell each other of a decision, so they change the records. */
  readonly log: DecisionLog | undefined;

  constructor(
    private readonly cache: CacheState,
    private readonly storage: Storage,
  ) {
    if (!isBrowser()) return;
    this.log = new DecisionLog(storage.records, !!storage.options.encryption, {
      ciphersIfAny: () => storage.deleter.ciphersIfAny(),
      onDecision: (decision, isInherited) => this.#onDecision(decision, isInherited),
    });
  }

  /**
   * Applies one of this page's decisions at once, and ends when it is durable: when the log has it,
   * or else when the records show it. A fault is reported, and thrown too.
   */
  *decide(decision: Decision): Task<void> {
    const { log } = this;
    const { deleter, report } = this.storage;
    const { selectors, kept, cause, onRemoved } = decision;
    if (log && !onRemoved && this.#fitsLog(decision)) {
      this.storage.overtakeWrites(decision);
      const isRecorded = succeeds(log.record({ ...decision }));
      // The records of a user who signs out must go, and so must those that nobody can examine.
      if (!isClear(decision) && (yield* wait(isRecorded))) {
        if (kept || cause !== 'explicit' || (yield* deleter.ciphersIfAny())) return;
      }
    }
    const done = yield* this.storage.remove({ selectors, kept, cause, onRemoved });
    if (!log) return;
    // Once done, it is recorded only for the tabs that are asleep.
    if (done) attempt(log.record({ ...decision, done }), ignore);
    else yield* reporting(log.record({ ...decision }), report);
  }

  /** Applies another tab's decision, which that tab makes durable if it shares the storage. */
  hear(decision: Decision): void {
    const { selectors, kept, time } = decision;
    if (!this.#fitsLog(decision)) {
      return void attempt(
        this.storage.remove({ selectors, kept, cause: 'upkeep', until: time }),
        ignore,
      );
    }
    this.storage.overtakeWrites(decision);
    const { isShared } = this.storage.options;
    const heard = this.log!.hear(
      { ...decision, cause: isShared ? 'upkeep' : 'automatic' },
      isShared,
    );
    // Even if that tab has cleaned up already, since this one may have written more.
    if (!kept) this.storage.deleter.removeLater(heard);
  }

  /** After a time in which messages were missed: gives the decisions of that time. */
  catchUp(): Task<Decision[] | undefined> {
    this.storage.records.index.doubtAll();
    this.storage.overtakeWrites({ selectors: [{}], cause: 'upkeep' });
    this.storage.outdateReads();
    return reporting(this.log!.catchUp(), this.storage.report);
  }

  /** Deletions beyond what the log keeps apart are carried out at once, so that they stay exact. */
  #fitsLog(decision: Decision): boolean {
    const hasRoom = decision.kept || this.storage.deleter.tombstones.standing.size < LOG_LIMIT / 2;
    return isClear(decision) || (hasRoom && hasDetails(decision));
  }

  #onDecision(decision: Decision, isInherited: boolean): void {
    const { selectors, kept, done, uncertainUntil = 0 } = decision;
    if (!kept && !done) this.storage.deleter.removeLater(decision);

    // The page that made the write may be gone, so this one waits for the server in its place.
    const uncertainFor = uncertainUntil - Date.now();
    if (isInherited && uncertainFor > 0 && uncertainFor <= UNCERTAIN_TIME) {
      Promise.resolve()
        .then(() => this.cache.invalidate({ selectors, reason: 'automatic', kept, uncertainFor }))
        .catch(ignore);
    }
  }
}
