import type { NgZone } from '@angular/core';
import { ɵisPromise as isPromise, ɵlimitSilence as limitSilence } from 'ngx-http-cache/storage';
import { silentStorage } from './errors';
import type { MaybePromise } from '../../model/storage-types';

/** For what a request waits for. With room to spare, so that it has gone on within a second. */
export const READ_LIMIT = 900;
/** For writes and deletes, which hold up no request. */
export const WRITE_LIMIT = 5000;
const PROBE_INTERVAL = 5000;

/** Limits the wait for a storage, and knows when it has fallen silent. */
export class StorageTimeout {
  readonly #zone: NgZone;
  readonly #ping: () => MaybePromise<unknown>;
  /** Ends the wait of each request at once, as soon as one of them has waited in vain. */
  readonly #readers = new Set<() => void>();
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

  /** Rejects after `limit`. The operation itself goes on, and keeps its place in the order. */
  watch<T>(operation: MaybePromise<T>, limit: number): MaybePromise<T> {
    if (!isPromise(operation)) return operation;
    return new Promise<T>((resolve, reject) => {
      const stop = (): void => {
        stopTimer();
        this.#readers.delete(giveUp);
      };
      const giveUp = (): void => {
        stop();
        reject(silentStorage());
        const probe = (): void => this.#probe();
        operation.then(probe, probe);
      };
      const expire = (): void => {
        this.#isSilent = true;
        new Set([giveUp, ...this.#readers]).forEach((end) => end());
      };
      const stopTimer = limitSilence(this.#zone, limit, expire);
      if (limit === READ_LIMIT) this.#readers.add(giveUp);
      operation.then(
        (value) => (stop(), resolve(value)),
        (error: unknown) => (stop(), reject(error)),
      );
    });
  }

  /** A prompt answer ends the silence. So does a prompt error, since it keeps nobody waiting. */
  #probe(): void {
    const startedAt = (this.#probedAt = Date.now());
    const answered = (): void => {
      if (Date.now() - startedAt < READ_LIMIT) this.#isSilent = false;
    };
    new Promise((resolve) => resolve(this.#ping())).then(answered, answered);
  }
}
