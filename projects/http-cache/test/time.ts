// Taken before any spec installs a fake clock.
const realSetTimeout = setTimeout;

/** Fakes `Date.now` alone, for the rest of the spec. Timers and storages keep running. */
export function fakeClock(start = Date.now()) {
  let now = start;
  spyOn(Date, 'now').and.callFake(() => now);
  return { advance: (milliseconds: number) => void (now += milliseconds) };
}

/** Lets real time pass, by default just enough for every pending promise to run. */
export function pause(milliseconds = 0) {
  return new Promise<void>((resolve) => realSetTimeout(resolve, milliseconds));
}

/** Waits for something that happens in real time, such as a message from another tab. */
export async function until(condition: () => unknown) {
  const start = performance.now();
  while (!(await condition())) {
    if (performance.now() - start > 15_000) throw new Error(`Never came true: ${condition}`);
    await pause(5);
  }
}

// Generous, because real storage and key derivation are slow on a loaded machine.
jasmine.DEFAULT_TIMEOUT_INTERVAL = 30_000;
