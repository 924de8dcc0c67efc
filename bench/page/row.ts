/** The contender whose figure is divided by the others'. */
export const OURS = 'ngx-http-cache';

/** A limit on the ratio of `of` to `against`. An aim is reported, but fails nothing. */
export interface Target {
  readonly of: string;
  readonly against: string;
  readonly atMost: number;
  readonly isAim?: boolean;
}

/** One line of the benchmark's table. */
export interface Row {
  readonly title: string;
  readonly unit: 'µs' | 'MB';
  readonly targets: readonly Target[];
  /** For a cold row, the contenders. The runner then opens a new page for each of their rounds. */
  readonly coldContenders?: readonly string[];
  /** Gives each contender's figure for each round; for a cold row, one figure of one contender. */
  measure(observer: Observer, coldContender: string): Promise<Record<string, number[]>>;
}

/** Told when the first contender of a row was at work, in the time of `performance.now()`. */
export type Observer = (start: number, end: number) => void;

export function check(isTrue: boolean, problem: string): void {
  if (!isTrue) throw new Error(problem);
}
