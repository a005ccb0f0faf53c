import { ArgumentError, describeValue } from "./errors.js";

const MILLISECONDS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000, y: 31_556_952_000 };

type Unit = keyof typeof MILLISECONDS;

/** A number and its unit, such as `"250ms"`, `"90s"`, `"15m"`, `"1h"`, `"30d"`, `"2w"` or `"1y"`. */
export type Duration = `${number}${Unit}`;

const DURATION = /^(\d{1,12}(?:\.\d{1,9})?)(ms|[smhdwy])$/;

/** Gives whole milliseconds. `option` names the setting in the error for a bad duration. */
export function toMilliseconds(duration: Duration, option: string): number {
  const match = typeof duration === "string" ? DURATION.exec(duration) : null;
  if (!match) {
    throw new ArgumentError(
      `${option} must be a duration such as "90s" or "1h" (units: ms, s, m, h, d, w, y), not ${describeValue(duration)}.`,
    );
  }
  return Math.round(Number(match[1]) * MILLISECONDS[match[2] as Unit]);
}
