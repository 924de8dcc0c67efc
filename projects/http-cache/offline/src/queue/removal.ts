import type { Outcome, Progress } from '../record/write';

/** Why a write was removed. It is `'refused'` if its caller was given the error. */
export type Fate = 'delivered' | 'discarded' | 'refused';

/** Why a write was removed, and what that means for its targets. */
export interface Removal {
  readonly fate: Fate;
  /**
   * Of a write that was not delivered; `'unknown'` where it is missing. It is `'superseded'` if a
   * newer write has taken the targets over.
   */
  readonly outcome?: Outcome | 'superseded';
}

/** The targets of a failed write were seen to when it failed. */
export function discard(progress?: Progress): Removal {
  const changesNothing = progress?.failed || progress?.reach === 'none';
  return { fate: 'discarded', outcome: changesNothing ? 'refused' : 'unknown' };
}

export function supersede(progress?: Progress): Removal | undefined {
  if (progress?.failed || progress?.reach === 'sending') return undefined;
  return { fate: 'discarded', outcome: 'superseded' };
}
