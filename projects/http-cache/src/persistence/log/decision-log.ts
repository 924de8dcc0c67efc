import {
  ɵisPromise as isPromise,
  ɵrun as run,
  ɵwait as wait,
  ɵwatchPage as watchPage,
} from 'ngx-http-cache/storage';
import type { Cipher, MaybePromise, Task } from '../../model/storage-types';
import { Passes } from '../records/passes';
import type { RecordStore } from '../records/record-store';
import { READ_LIMIT, WRITE_LIMIT } from '../records/storage-timeout';
import { attempt, forEach, ignore } from '../records/tasks';
import { compact, type Decision, EVERYTHING, hasDetails, isClear } from './decision';
import { Journal } from './journal';
import { decodeLog, detailsOf, encodeDetails, encodeLog } from './log-format';

/** How often a save is tried while other pages write over it. */
const MAX_WRITES = 3;
/** For this long after a save, news from another tab may mean that the two saves crossed. */
const CROSSING_TIME = 5000;

type Ciphers = readonly Cipher[] | null;

/** What a log needs from its storage. */
export interface LogOwner {
  /** `null` while locked. It does not throw. */
  ciphersIfAny(): Task<Ciphers>;
  /** A decision is new to this page. With `isInherited`, it was made before the page first looked. */
  onDecision(decision: Decision, isInherited: boolean): void;
}

/**
 * The recent deletions and outdatings of one storage, under one key, so that neither making nor
 * reading one depends on the number of records. A page merges what it finds with what it knows, and
 * saves until the two agree. A log begins with a `clear()`, a made-up one if need be, by which a page
 * can tell that it was wiped. Records are ordered against decisions by stamps, not by the wall clock.
 */
export class DecisionLog {
  /** The newest first, so the `clear()` comes last. */
  decisions: Decision[] = [];
  readonly #name: string;
  readonly #journal: Journal;
  readonly #saves = new Passes(() => this.#save());
  /** The ids to take out of the journal after the next save. */
  readonly #journaled = new Set<number>();
  /** This page's decisions that no read of the log has followed yet, the oldest first. */
  readonly #unplaced: Decision[] = [];
  #opening?: { readonly ciphers: Ciphers; readonly done: MaybePromise<void> };
  #hasRead = false;
  #lastStamp = 0;
  /** The time of the latest decision by another page that memory has been through. */
  #heardUntil = 0;
  #savedAt = -Infinity;
  /** The stored log began with another `clear()` than the one that this page knows. */
  #wasCleared = false;

  constructor(
    private readonly records: RecordStore,
    private readonly isSecret: boolean,
    private readonly owner: LogOwner,
  ) {
    this.#name = records.names.note('log');
    this.#journal = new Journal(records.names.note(`journal|${records.storage}`), isSecret);
  }

  /** The first time after every known decision. */
  get next(): number {
    return (this.decisions[0]?.time ?? 0) + 1;
  }

  /** For a record that is written now. Open the log first. */
  stamp(): number {
    return (this.#lastStamp = this.next);
  }

  /** Reads the log, once for each secret. The result may be left unawaited. */
  open(ciphers: Ciphers): MaybePromise<void> {
    if (this.#opening?.ciphers !== ciphers) {
      const done = run(this.#open(ciphers));
      if (isPromise(done)) done.then(undefined, () => (this.#opening = undefined));
      this.#opening = { ciphers, done };
    }
    return this.#opening.done;
  }

  /** The decision counts at once, and is durable when the task ends. */
  *record(decision: Decision): Task<void> {
    if (decision.cause !== 'upkeep' && !decision.done) this.#unplaced.push(decision);
    this.#merge([decision]);
    const saving = this.#saves.run();
    if (isPromise(saving) && !decision.done) {
      this.#journaled.add(decision.id);
      this.#journal.add(decision);
    }
    yield* wait(saving);
  }

  /** Takes in another tab's decision, and gives it as it applies here. */
  hear(decision: Decision, isShared: boolean): Decision {
    const { time } = decision;
    this.#heardUntil = Math.max(this.#heardUntil, time);
    // A record of this page may bear a later stamp although it was written before the news came.
    const hasCrossed = this.#lastStamp > time;
    if (hasCrossed) decision = { ...decision, id: Math.random(), time: this.next };
    if (hasCrossed || !isShared || Date.now() - this.#savedAt < CROSSING_TIME) {
      attempt(this.record(decision), ignore);
    } else {
      this.#merge([decision]);
    }
    return decision;
  }

  /**
   * Reads the log anew, and gives what other pages decided while this one heard nothing. It gives
   * nothing if one of them has cleared the cache or wiped the storage.
   */
  *catchUp(): Task<Decision[] | undefined> {
    const since = this.#heardUntil;
    this.#opening = undefined;
    this.#wasCleared = false;
    yield* wait(this.open(yield* this.owner.ciphersIfAny()));
    this.#heardUntil = this.next - 1;
    if (this.#wasCleared) return undefined;
    return this.decisions.filter(({ time, cause }) => cause === 'recorded' && time > since);
  }

  save(): Task<void> {
    return this.#saves.await();
  }

  *#open(ciphers: Ciphers): Task<void> {
    const { records } = this;
    // Before the log, since a decision leaves the journal once the log has it.
    const journaled = this.#journal.read();
    const [{ isComplete }, notes] = yield* both(
      run(this.#read(ciphers, READ_LIMIT, journaled)),
      // The first release notes only that a locked page has held some invalidation.
      this.isSecret ? run(records.list(records.names.note('held|'), READ_LIMIT)) : [],
    );
    for (const { id } of journaled) this.#journaled.add(id);
    if (notes.length) {
      const time = Math.max(Date.now(), this.next);
      yield* this.record({ id: Math.random(), time, selectors: EVERYTHING, cause: 'recorded' });
      yield* forEach(notes, (note) => records.delete(note));
    } else if (!isComplete || journaled.length) {
      attempt(this.save(), ignore);
    }
  }

  *#save(): Task<void> {
    const journaled = [...this.#journaled];
    const ciphers = yield* this.owner.ciphersIfAny();
    // What was read before the page slept must not be written over what others saved meanwhile.
    let hasSlept: boolean;
    const onSleepOrWake = (): unknown => (hasSlept = true);
    const stopWatching = watchPage(onSleepOrWake, onSleepOrWake);
    try {
      for (let writes = 0; writes < MAX_WRITES;) {
        hasSlept = false;
        const stored = yield* this.#read(ciphers, WRITE_LIMIT);
        if (stored.isComplete) break;
        const { decisions } = this;
        // A locked page passes on the details that it cannot open.
        const details = ciphers
          ? yield* wait(ciphers[0].pack(this.#name, { text: encodeDetails(decisions) }, false))
          : stored.details;
        if (hasSlept) continue;
        writes++;
        this.#savedAt = Date.now();
        yield* this.records.setNote(this.#name, encodeLog(decisions, details as string));
      }
    } finally {
      stopWatching();
    }
    this.#journal.remove(journaled);
    for (const id of journaled) this.#journaled.delete(id);
  }

  /** Merges in what the storage holds, and tells whether that is all that this page knows. */
  *#read(
    ciphers: Ciphers,
    limit: number,
    journaled: readonly Decision[] = [],
  ): Task<{ isComplete: boolean; details?: string }> {
    const text = `${(yield* this.records.getNote(this.#name, limit)) ?? ''}`;
    const details = detailsOf(text);
    let opened: string | undefined;
    for (const cipher of (details && ciphers) || []) {
      opened ??= (yield* wait(attempt(unpack(cipher, this.#name, details), ignore)))?.text;
    }
    const stored = text ? decodeLog(text, opened) : [];
    // Copies, since merging changes the decisions that it keeps.
    const found = [...stored, ...journaled].map((decision) => ({ ...decision }));

    const start = this.decisions.find(isClear);
    this.#wasCleared ||= !start || start.id !== stored.find(isClear)?.id;
    if (!start && !found.some(isClear)) {
      found.push({ id: Math.random(), time: 0, selectors: [{}], done: true, cause: 'recorded' });
    }
    const isFirst = !this.#hasRead;
    this.#hasRead = true;
    this.#followOn(found, isFirst);
    this.#merge(found, isFirst);

    const isStored = (own: Decision): boolean =>
      stored.some(
        ({ id, time, done, isVague }) =>
          id === own.id &&
          time === own.time &&
          !done === !own.done &&
          !(isVague && ciphers && hasDetails(own)),
      );
    const isComplete =
      this.decisions.every(isStored) && (!text || text === encodeLog(stored, details));
    return { isComplete, details };
  }

  /** A new decision comes after those that this page did not know, whatever the clocks say. */
  #followOn(found: readonly Decision[], isFirst: boolean): void {
    const others = found.filter(({ id }) => !this.decisions.some((own) => own.id === id));
    let latest = Math.max(0, ...others.map(({ time }) => time));
    if (isFirst) this.#heardUntil = Math.max(this.#heardUntil, latest);
    for (const own of this.#unplaced.splice(0)) latest = own.time = Math.max(own.time, latest + 1);
  }

  #merge(found: readonly Decision[], isInherited = false): void {
    const before = new Set(this.decisions.map(({ id }) => id));
    const byId = new Map(this.decisions.map((decision) => [decision.id, decision]));
    for (const decision of found) {
      const known = byId.get(decision.id) ?? decision;
      byId.set(known.id, known);
      known.time = Math.max(known.time, decision.time);
      known.done ||= decision.done;
      if (known.isVague) {
        known.selectors = decision.selectors;
        known.isVague = decision.isVague;
      }
    }
    this.decisions = compact([...byId.values()]);
    for (const decision of this.decisions) {
      if (!before.has(decision.id)) this.owner.onDecision(decision, isInherited);
    }
  }
}

function* unpack(cipher: Cipher, name: string, value: unknown): Task<{ text: string }> {
  return yield* wait(cipher.unpack(name, value));
}

function* both<A, B>(a: MaybePromise<A>, b: MaybePromise<B>): Task<[A, B]> {
  return (yield* wait(isPromise(a) || isPromise(b) ? Promise.all([a, b]) : [a, b])) as [A, B];
}
