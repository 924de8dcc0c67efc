/**
 * Time in specs. A timer with a delay fires only when a spec calls `passTime`, so no time limit
 * expires because the machine is slow. Promises, storages, messages and timers without a delay
 * run as usual.
 */

interface Timer {
  due: number;
  action: () => void;
  period?: number;
}

const realSetTimeout = setTimeout.bind(window);
const realDateNow = Date.now;
const MAX_DELAY = 2 ** 31 - 1;

const timers = new Map<number, Timer>();
let lastId = 0;
/** The time that the timers and `performance.now` go by. */
let elapsed = 0;
/** How far `passTime` has moved the date in this spec. */
let dateShift = 0;

function setTimer(action: () => void, requested = 0, repeats = false) {
  const id = ++lastId;
  // Browsers take a delay that is too long for no delay.
  const delay = requested > 0 && requested <= MAX_DELAY ? requested : 0;
  timers.set(id, { due: elapsed + delay, action, period: repeats ? delay || 1 : undefined });
  if (!delay) realSetTimeout(() => fire(id));
  return id;
}

function fire(id: number) {
  const timer = timers.get(id);
  if (timer?.period) timer.due += timer.period;
  else timers.delete(id);
  timer?.action();
}

const clearTimer = (id: number) => void timers.delete(id);

Object.assign(window, {
  setTimeout: (action, delay, ...args) => setTimer(() => action(...args), delay),
  setInterval: (action, delay, ...args) => setTimer(() => action(...args), delay, true),
  // A busy machine has no idle time, so the next task stands in for it.
  requestIdleCallback: (action) => {
    const id = setTimer(action);
    timers.get(id)!.due = Infinity;
    return id;
  },
  clearTimeout: clearTimer,
  clearInterval: clearTimer,
  cancelIdleCallback: clearTimer,
});
AbortSignal.timeout = (delay) => {
  const controller = new AbortController();
  setTimer(() => controller.abort(new DOMException('Timed out.', 'TimeoutError')), delay);
  return controller.signal;
};
performance.now = () => elapsed;
Date.now = () => realDateNow() + dateShift;

beforeEach(() => {
  timers.clear();
  dateShift = 0;
});

/**
 * Fires, in order, the timers that fall due in this time, and those that they set in turn. No
 * promise runs meanwhile, so first wait for any operation whose time limit should not expire.
 */
export function passTime(milliseconds: number, { movesDate = true } = {}) {
  const end = elapsed + milliseconds;
  const moveTo = (time: number) => {
    if (movesDate) dateShift += time - elapsed;
    elapsed = time;
  };
  for (;;) {
    const [next] = [...timers].sort(([, a], [, b]) => a.due - b.due);
    if (!next || next[1].due > end) return moveTo(end);
    moveTo(next[1].due);
    fire(next[0]);
  }
}

/** Time in which the page runs nothing, as in a long task or a dialog. Timers then fire late. */
export function blockPage(milliseconds: number) {
  elapsed += milliseconds;
  dateShift += milliseconds;
  for (const timer of timers.values()) timer.due = Math.max(timer.due, elapsed);
  passTime(0);
}

/** Sends the events of a page that is frozen, and gives the function that resumes it. */
export function freezePage() {
  document.dispatchEvent(new Event('freeze'));
  return () => void document.dispatchEvent(new Event('resume'));
}

/** Lets time pass in steps, with turns for the browser in between. Gives the time that it took. */
export async function passTimeUntil(condition: () => unknown, step = 1000) {
  const start = elapsed;
  await until(async () => {
    await Promise.all([messagesDelivered(), navigator.locks?.query()]);
    return (await condition()) || passTime(step);
  });
  return elapsed - start;
}

/**
 * Stops `Date.now` for the rest of the spec, except as `passTime` moves it. `advance` moves the
 * date and no timer, as when a device sleeps.
 */
export function fakeClock(start = Date.now()) {
  let origin = start - dateShift;
  spyOn(Date, 'now').and.callFake(() => origin + dateShift);
  return { advance: (milliseconds: number) => void (origin += milliseconds) };
}

/** How many timers have neither fired nor been cleared. */
export const timerCount = () => timers.size;

/** Lets every pending promise, and every timer without a delay, run. */
export function pause() {
  return new Promise<void>((resolve) => realSetTimeout(resolve));
}

/** Waits for something that the browser does, such as a write to IndexedDB. */
export async function until(condition: () => unknown) {
  const start = realDateNow();
  while (!(await condition())) {
    if (realDateNow() - start > 15_000) throw new Error(`Never came true: ${condition}`);
    await pause();
  }
}

/** Waits for the messages that tabs have posted so far, since a later one arrives after them. */
export async function messagesDelivered() {
  const name = crypto.randomUUID();
  const [sender, receiver] = [new BroadcastChannel(name), new BroadcastChannel(name)];
  await new Promise((resolve) => {
    receiver.onmessage = resolve;
    sender.postMessage(null);
  });
  sender.close();
  receiver.close();
}

// Generous, because real storage and key derivation are slow on a loaded machine.
jasmine.DEFAULT_TIMEOUT_INTERVAL = 30_000;
