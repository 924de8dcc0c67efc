import { ɵcore as core } from 'ngx-http-cache';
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

/** Of a write that has failed or is discarded. Whatever its last answer was, it is no success. */
export function outcomeOfUndelivered(progress?: Progress): Outcome {
  if (progress?.reach !== 'none') return 'unknown';
  return core.outcomeOf(progress) === 'conflicted' ? 'conflicted' : 'refused';
}

export function discard(progress?: Progress): Removal {
  return { fate: 'discarded', outcome: outcomeOfUndelivered(progress) };
}

export function supersede(progress?: Progress): Removal | undefined {
  if (progress?.failed || progress?.reach === 'sending') return undefined;
  return { fate: 'discarded', outcome: 'superseded' };
}
