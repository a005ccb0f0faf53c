import { performance } from "node:perf_hooks";

/** A reading of this process's steady clock, in milliseconds: what `performance.now()` gives. */
export type Moment = number;

/** How long a store remembers an expiry. Work that took longer cannot be proved fresh, and is not stored. */
export const EXPIRY_MEMORY = 3_600_000;

const TOLERATED_DRIFT = 2;

let origin = performance.timeOrigin;

export function now(): Moment {
  return performance.now();
}

/** Places a moment on the clock that the processes of one machine share, more finely than `Date.now()` can. */
export function toWallClock(moment: Moment): number {
  const before = now();
  const wall = Date.now();
  const after = now();
  const hasClockBeenSet = origin + before > wall + 1 + TOLERATED_DRIFT || origin + after < wall - TOLERATED_DRIFT;
  if (hasClockBeenSet) origin = wall - after;
  return origin + moment;
}
