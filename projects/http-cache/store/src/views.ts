import { inject, NgZone } from '@angular/core';
import { ɵisBrowser as isBrowser, ɵstartTimer as startTimer } from 'ngx-http-cache/storage';
import { Observable, Subject } from 'rxjs';
import type { Entry } from './entries';
import type { Values } from './values';

/** Timers stand still while a device sleeps, so none is trusted for longer than this. */
const MAX_DELAY = 60_000;

interface View {
  readonly changed: Subject<void>;
  /** Absent until the first read has ended. */
  latest?: { readonly value: unknown; readonly fingerprint: unknown };
  stopTimer?: () => void;
}

/** The last known values of the keys that are being watched. Create it in an injection context. */
export class Views {
  readonly #zone = inject(NgZone);
  readonly #inBrowser = isBrowser();
  readonly #views = new Map<string, View>();
  readonly #values: Values;
  readonly #reread: (key: string) => void;
  #closed = false;

  /** `reread` reads the key from storage, and ends by calling `show`. */
  constructor(values: Values, reread: (key: string) => void) {
    this.#values = values;
    this.#reread = reread;
  }

  watch(key: string): Observable<unknown> {
    return new Observable((subscriber) => {
      if (this.#closed) return subscriber.complete();
      const known = this.#views.get(key);
      const view = known ?? { changed: new Subject<void>() };
      this.#views.set(key, view);

      // Always the latest value: another subscriber may have answered the change with a new one.
      let sent: View['latest'];
      const send = (): void => {
        if (view.latest === sent) return;
        sent = view.latest;
        subscriber.next(this.#values.copy(key, sent?.value));
      };
      const subscription = view.changed.subscribe({
        next: send,
        complete: () => subscriber.complete(),
      });
      if (known) send();
      else this.#reread(key);

      return () => {
        subscription.unsubscribe();
        if (view.changed.observed) return;
        view.stopTimer?.();
        this.#views.delete(key);
      };
    });
  }

  /** Without an entry, the key has its default. */
  show(key: string, entry?: Entry): void {
    const view = this.#views.get(key);
    if (view && this.#update(key, view, entry)) this.#notify(view);
  }

  /** Changes every view before it tells any watcher, who may answer by writing another key. */
  showDefaults(): void {
    const changed = [...this.#views].filter(([key, view]) => this.#update(key, view));
    for (const [, view] of changed) this.#notify(view);
  }

  /** Reads one key again if it is watched, or all that are. */
  refresh(key?: string): void {
    for (const watched of key === undefined ? [...this.#views.keys()] : [key]) {
      if (this.#views.has(watched)) this.#reread(watched);
    }
  }

  close(): void {
    this.#closed = true;
    for (const view of this.#views.values()) view.changed.complete();
  }

  /** Gives whether the value changed. */
  #update(key: string, view: View, entry?: Entry): boolean {
    const timeLeft = (entry?.endsAt ?? Infinity) - Date.now();
    view.stopTimer?.();
    if (timeLeft > 0 && timeLeft < Infinity && this.#inBrowser) {
      const delay = Math.min(timeLeft, MAX_DELAY);
      view.stopTimer = startTimer(this.#zone, delay, () => this.#reread(key));
    }

    const value = entry && timeLeft > 0 ? entry.value : this.#values.defaultOf(key);
    const fingerprint = this.#values.fingerprint(key, value);
    if (view.latest && Object.is(view.latest.fingerprint, fingerprint)) return false;
    view.latest = { value: this.#values.copy(key, value), fingerprint };
    return true;
  }

  #notify(view: View): void {
    this.#zone.run(() => view.changed.next());
  }
}
