import { afterThisSpec, uniqueName } from '../storage-tools';
import { passTime } from '../time';

const CRYPTO = ['encrypt', 'decrypt', 'sign', 'importKey', 'exportKey', 'generateKey', 'deriveKey'];

/** Follows what the browser does for the apps of this spec: databases, ciphers and messages. */
export class BrowserWork {
  readonly #running = new Set<Promise<unknown>>();
  readonly #tasks = new MessageChannel();
  readonly #sender = new BroadcastChannel(uniqueName());
  readonly #receiver = new BroadcastChannel(this.#sender.name);
  #hasPosted = false;

  constructor() {
    afterCall(IDBFactory.prototype, 'open', (request) =>
      this.#follow(firstEvent(request, 'success', 'error')),
    );
    afterCall(IDBDatabase.prototype, 'transaction', (transaction) =>
      this.#follow(firstEvent(transaction, 'complete', 'abort')),
    );
    for (const name of CRYPTO) afterCall(SubtleCrypto.prototype, name, (end) => this.#follow(end));
    afterCall(BroadcastChannel.prototype, 'postMessage', (_, message) => {
      // Only this class posts `null`.
      this.#hasPosted ||= message !== null;
    });
    afterThisSpec(() =>
      [this.#tasks.port1, this.#sender, this.#receiver].forEach((end) => end.close()),
    );
  }

  /** Waits for all of it, and for whatever that leads to. */
  async done() {
    do {
      await Promise.allSettled(this.#running);
      passTime(0);
      const hasPosted = this.#hasPosted;
      this.#hasPosted = false;
      // A broadcast arrives after the earlier ones. Otherwise any later task will do, and a message
      // is sooner than a timer.
      await (hasPosted
        ? roundTrip(this.#sender, this.#receiver)
        : roundTrip(this.#tasks.port2, this.#tasks.port1));
    } while (this.#running.size || this.#hasPosted);
  }

  #follow(end: Promise<unknown>) {
    const forget = () => this.#running.delete(end);
    this.#running.add(end);
    end.then(forget, forget);
  }
}

function roundTrip(from: BroadcastChannel | MessagePort, to: BroadcastChannel | MessagePort) {
  return new Promise((resolve) => {
    to.onmessage = resolve;
    from.postMessage(null);
  });
}

/** Unlike a spy, it keeps no record of the calls. */
function afterCall(prototype: object, name: string, listener: (result, argument) => void) {
  const original = prototype[name];
  prototype[name] = function (this: unknown, ...args: unknown[]) {
    const result = original.apply(this, args);
    listener(result, args[0]);
    return result;
  };
  afterThisSpec(() => (prototype[name] = original));
}

function firstEvent(target: EventTarget, ...types: string[]) {
  return new Promise((resolve) => types.forEach((type) => target.addEventListener(type, resolve)));
}
