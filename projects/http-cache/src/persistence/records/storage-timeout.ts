import type { NgZone } from '@angular/core';
import { ɵisPromise as isPromise, ɵlimitSilence as limitSilence } from 'ngx-http-cache/storage';
import { silentStorage } from './errors';
import type { MaybePromise } from '../../model/storage-types';

/** For what a request waits for. With room to spare, so that it has gone on within a second. */
export const READ_LIMIT = 900;
/** For writes and deletes, which hold up no request, and for a request whose network has failed. */
export const WRITE_LIMIT = 5000;
const PROBE_INTERVAL = 5000;

/** Limits the wait for a storage, and knows when it has fallen silent. */
export class StorageTimeout {
  /** Whether a request may ever have gone on without the storage's answer. */
  hasBeenSilent = false;
  readonly #zone: NgZone;
  readonly #ping: () => MaybePromise<unknown>;
  /** Ends the wait of each request at once, as soon as one of them has waited in vain. */
  readonly #readers = new Set<(error: Error) => void>();
  #isSilent = false;
  #probedAt = -Infinity;

  /** `ping` is any cheap operation on the storage. */
  constructor(zone: NgZone, ping: () => MaybePromise<unknown>) {
    this.#zone = zone;
    this.#ping = ping;
  }

  /** While it is true, asking also probes the storage now and then, with nobody waiting. */
  isSilent(): boolean {
    if (this.#isSilent && Math.abs(Date.now() - this.#probedAt) >= PROBE_INTERVAL) this.#probe();
    return this.#isSilent;
  }

  /** Skips a request's read while the storage is silent, and rejects as soon as it falls silent. */
  promptly(read: () => MaybePromise<void>): MaybePromise<void> {
    const result = this.isSilent() ? undefined : read();
    if (!isPromise(result)) return;
    return new Promise((resolve, reject) => {
      this.#readers.add(reject);
      Promise.resolve(result)
        .then(resolve, reject)
        .finally(() => this.#readers.delete(reject));
    });
  }

  /**
   * The storage counts as silent after `limit`, and the result rejects after `WRITE_LIMIT` at the
   * earliest. The operation itself goes on, and keeps its place in the order.
   */
  watch<T>(operation: MaybePromise<T>, limit: number): MaybePromise<T> {
    if (!isPromise(operation)) return operation;
    return new Promise<T>((resolve, reject) => {
      const giveUp = (): void => reject(silentStorage());
      let stopTimer = limitSilence(this.#zone, limit, () => {
        this.#isSilent = this.hasBeenSilent = true;
        for (const stopWaiting of this.#readers) stopWaiting(silentStorage());
        const probe = (): void => this.#probe();
        operation.then(probe, probe);
        if (limit < WRITE_LIMIT) stopTimer = limitSilence(this.#zone, WRITE_LIMIT, giveUp);
        else giveUp();
      });
      operation.then(
        (value) => (stopTimer(), resolve(value)),
        (error: unknown) => (stopTimer(), reject(error)),
      );
    });
  }

  /** A prompt answer ends the silence. So does a prompt error, since it keeps nobody waiting. */
  #probe(): void {
    this.#probedAt = Date.now();
    let isPrompt = true;
    const stopTimer = limitSilence(this.#zone, READ_LIMIT, () => (isPrompt = false));
    const answered = (): void => {
      stopTimer();
      if (isPrompt) this.#isSilent = false;
    };
    new Promise((resolve) => resolve(this.#ping())).then(answered, answered);
  }
}
